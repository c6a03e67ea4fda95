"""Pin or Release Labels."""

from bl_host import Edit
from boundary_labeling.edit.marking import PINS


class PinLabels(Edit):
    actions = PINS


if __name__ == "__main__":
    PinLabels().run()
