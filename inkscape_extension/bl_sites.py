"""Convert Text or Callouts."""

import argparse

from bl_host import Edit
from boundary_labeling.edit.actions import IMPORTS


class ConvertTexts(Edit):
    actions = tuple(IMPORTS)

    def add_arguments(self, pars: argparse.ArgumentParser) -> None:
        super().add_arguments(pars)
        # A script that was written for an earlier release sends no value, and expects no labels.
        pars.add_argument("--draw", default="false")

    def should_draw(self, labelled: bool) -> bool:
        return self.options.draw.lower() in ("true", "1")


if __name__ == "__main__":
    ConvertTexts().run()
