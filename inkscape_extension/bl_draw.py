"""Extensions > Boundary Labeling > Draw Leaders."""

from __future__ import annotations

import argparse
import os
from dataclasses import fields

import inkex

from bl_host import Host
from boundary_labeling import InputError, Options, label

#: Selectors stand in for a selection, so the dialog has no use for them.
DIALOG = [option for option in fields(Options) if option.metadata.get("value") != "SELECTOR"]


def color(text: str) -> str:
    """A colour button gives RGBA as one integer."""
    try:
        return f"#{(int(text, 0) & 0xFFFFFFFF) >> 8:06x}"
    except ValueError:
        return text


class DrawLeaders(Host):
    def add_arguments(self, pars: argparse.ArgumentParser) -> None:
        pars.add_argument("--tab", default="layout")
        for option in DIALOG:
            kind = inkex.Boolean if option.default is False else option.metadata.get("type", str)
            pars.add_argument(
                f"--{option.name}",
                type=color if option.metadata.get("value") == "COLOR" else kind,
                choices=option.metadata["choices"] or None,
                default=option.default,
            )

    def change(self, svg: bytes) -> bytes:
        chosen = {option.name: getattr(self.options, option.name) for option in DIALOG}
        chosen["time_limit"] = chosen["time_limit"] or None
        # Inkscape turns an empty file field into a folder.
        if chosen["points"] and os.path.isdir(chosen["points"]):
            chosen["points"] = None
        result = label(svg, Options(**chosen))
        if result.svg is None:
            raise InputError(result.report.message)
        for text in filter(None, (result.report.message, *result.report.warnings)):
            self.msg(text)
        return result.svg


if __name__ == "__main__":
    DrawLeaders().run()
