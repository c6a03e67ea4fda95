"""Mark Selection."""

from bl_host import Edit
from boundary_labeling.edit.marking import MARKS


class MarkSelection(Edit):
    actions = tuple(MARKS)

    def should_draw(self, labelled: bool) -> bool:
        """Marks come in several steps, such as a frame and then its ports."""
        return False


if __name__ == "__main__":
    MarkSelection().run()
