"""Delete Selected Labels."""

from bl_host import Edit


class DeleteLabels(Edit):
    actions = ("delete",)


if __name__ == "__main__":
    DeleteLabels().run()
