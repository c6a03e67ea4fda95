"""Extensions > Boundary Labeling > Remove Leaders."""

from bl_host import Edit


class RemoveLeaders(Edit):
    actions = ("remove",)


if __name__ == "__main__":
    RemoveLeaders().run()
