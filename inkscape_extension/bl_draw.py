"""Style and Layout.

Inkscape cannot fill a dialog from a document. So each field starts as "no change", and only
those that the user has set override the figure's own options.
"""

from __future__ import annotations

import argparse
import contextlib
import encodings.aliases
import os
import re
from collections.abc import Mapping
from dataclasses import Field
from typing import Any

from bl_host import Host
from bl_words import controls
from boundary_labeling.errors import InputError
from boundary_labeling.options import AUTO, CURRENT_COLOR, DECLARED, STORED, Options

#: The options of the first tab. They count even if the other tabs are switched off.
MAIN = ("preset", "place", "leaders", "labels", "font_size")
#: The tab that names files, and its options. They count only while it is showing.
FILES_TAB, FILES = "more", ("points", "encoding", "parts_list", "worksheet")
COLORS = ("color", "text_color")
#: The fields that are typed into.
TYPED = ("font", "font_size", "wrap", "start", "step", "line_width", "encoding", "gap")
UNCHANGED = ("same", "")
#: What the dialog promises of the look that has no preset.
_PLAIN: dict[str, Any] = {"labels": "text", "leaders": "auto", "legend": False}
_UNITS = ("mm", "pt", "cm", "in")
#: Colour buttons start out black, or with the colours of the first release's dialog.
_UNPICKED = {"color": ("#000000", "#333333"), "text_color": ("#000000", "#1a1a1a")}


def choices(sent: Mapping[str, str]) -> Options:
    """Return the options that the user has set, from the fields as Inkscape sends them."""
    # A script that was written for the first release's dialog sends no `use_tabs`.
    scripted = not sent["use_tabs"]
    names = STORED if scripted or _is_yes(sent["use_tabs"]) else MAIN
    chosen = {name: _value(DECLARED[name], sent) for name in names}
    chosen["fresh"] = _is_yes(sent["fresh"]) or None
    if scripted or sent["tab"] in (FILES_TAB, ""):
        chosen.update(_files(sent))
    given = {name: value for name, value in chosen.items() if value is not None}
    return Options(**{**_PLAIN, **given} if given.get("preset") == "none" else given)


def _value(option: Field[Any], sent: Mapping[str, str]) -> Any:
    """Read one field. None leaves the option as it is."""
    name, text = option.name, sent[option.name].strip()
    if name in COLORS:
        return _color(name, text, sent[f"{name}_use"])
    if text in UNCHANGED:
        return None
    if option.default is False:
        return _is_yes(text)
    if name == "time_limit":
        return float(text) or None
    if name not in TYPED:
        return text
    try:
        return _typed(option, text)
    except ValueError as error:
        return _half_typed(option, text, error)


def _is_yes(text: str) -> bool:
    return text.lower() in ("true", "1")


def _color(name: str, text: str, use: str) -> str | None:
    """Read a colour button, and the list above it that says whether to `use` that colour.

    Inkscape sends RGBA as one integer, and from 1.5 as #rrggbbaa.
    """
    with contextlib.suppress(ValueError):
        text = f"#{int(text, 0) & 0xFFFFFFFF:08x}"
    color = text[:7].lower() if re.fullmatch("#[0-9a-fA-F]{8}", text) else text
    if use in (AUTO, CURRENT_COLOR):
        return use
    return color if color and (use == "picked" or color not in _UNPICKED[name]) else None


def _typed(option: Field[Any], text: str) -> Any:
    """Return the value of a field that is typed into, or raise ValueError."""
    whole = option.metadata.get("type") is int
    if whole and not re.fullmatch(r"-?\d{1,9}", text):
        raise ValueError("use a whole number")
    value = int(text) if whole else text
    option.metadata["check"](value)
    return value


def _half_typed(option: Field[Any], text: str, error: ValueError) -> Any:
    """Complete a unit, pass over the beginning of a good value, or else raise InputError.

    Live preview runs at every key, so a value that is only half typed must not open a box.
    """
    if option.metadata.get("value") == "LENGTH":
        for unit in _UNITS:
            with contextlib.suppress(ValueError):
                if text.endswith(unit[0]):
                    return _typed(option, text + unit[1:])
        if re.fullmatch(r"[\d.,]*[.,]|[0.,]+ ?[a-z]{0,2}", text):
            return None
    words = ["auto", *(_encodings() if option.name == "encoding" else ())]
    if text == "0" or any(word.startswith(text.lower().replace("-", "_")) for word in words):
        return None
    raise InputError(f'"{controls()[option.name].label}" cannot be {text!r}: {error}.')


def _encodings() -> list[str]:
    return [*encodings.aliases.aliases, *encodings.aliases.aliases.values()]


def _files(sent: Mapping[str, str]) -> dict[str, Any]:
    """Inkscape turns an empty file field into a folder. A half-typed name is passed over too."""
    table, parts = sent["points"], sent["parts_list"]
    named = os.path.isfile(table) or table.lower().endswith((".csv", ".tsv", ".txt"))
    return {
        "points": table if named else None,
        "encoding": _value(DECLARED["encoding"], sent),
        "parts_list": parts if parts.lower().endswith(".csv") else None,
        "worksheet": _worksheet(sent["worksheet"]),
    }


def _worksheet(name: str) -> str | None:
    if not name.lower().endswith(".svg"):
        return None
    if os.path.realpath(name) == os.path.realpath(os.environ.get("DOCUMENT_PATH", "")):
        raise InputError("The worksheet would overwrite this drawing. Give it another name.")
    return name


class StyleAndLayout(Host):
    def add_arguments(self, pars: argparse.ArgumentParser) -> None:
        color_lists = [f"{name}_use" for name in COLORS]
        for name in ("tab", "use_tabs", "fresh", *STORED, *FILES, *color_lists):
            pars.add_argument(f"--{name}", default="")

    def change(self, svg: bytes) -> bytes:
        return self.draw(svg, choices(vars(self.options)), self.options.ids)


if __name__ == "__main__":
    StyleAndLayout().run()
