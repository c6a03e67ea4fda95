"""Join, Group or Number Labels."""

import argparse

from bl_host import Edit


class Join(Edit):
    actions = ("fork", "split", "group", "number")

    def add_arguments(self, pars: argparse.ArgumentParser) -> None:
        super().add_arguments(pars)
        pars.add_argument("--value", default="")


if __name__ == "__main__":
    Join().run()
