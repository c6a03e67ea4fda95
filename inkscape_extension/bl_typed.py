"""Label Typed Names."""

from bl_host import Edit


class LabelTypedNames(Edit):
    actions = ("typed",)

    def should_draw(self, labelled: bool) -> bool:
        return True


if __name__ == "__main__":
    LabelTypedNames().run()
