"""Restore Unlabelled Drawing."""

from bl_host import Edit


class RestoreDrawing(Edit):
    actions = ("remove",)

    def should_draw(self, labelled: bool) -> bool:
        return False


if __name__ == "__main__":
    RestoreDrawing().run()
