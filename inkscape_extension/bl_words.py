"""Messages and settings, put in the words of the Style and Layout dialog."""

from __future__ import annotations

import functools
import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from lxml import etree

from boundary_labeling.options import Options
from boundary_labeling.phrases import listed

#: Messages name an object by its words in quotes, often with its id after them.
_OBJECT = r"""(?<!\w)(?:'[^']*'|"[^"]*")(?: \([^()]*\))?"""
_FLAG = r"(?<![\w-])--(?P<no>no-)?(?P<name>[a-z]+(?:-[a-z]+)*)(?: (?P<value>[a-z,]*[a-z]))?"
#: What stands for the options that are not in the dialog.
_ELSEWHERE = {"within": 'the mark "Limit"', "another_layout": "Try Another Layout"}


class Control(NamedTuple):
    """What the dialog shows for one option: its label, and the words for each value."""

    label: str
    choices: dict[str, str]


@functools.lru_cache(maxsize=1)
def controls() -> dict[str, Control]:
    """Read the dialog's controls, by the names of their options."""
    dialog = etree.parse(str(Path(__file__).with_name("bl_draw.inx")))
    found = {
        param.get("name", ""): Control(
            re.sub(r"( \(such as .*)?:$", "", param.get("gui-text", "")),
            {choice.get("value", ""): choice.text or "" for choice in param.iterfind("{*}option")},
        )
        for param in dialog.iter("{*}param")
    }
    # A colour takes its label from the list above its button.
    return {name: found.get(f"{name}_use", control) for name, control in found.items()}


def one_message(texts: Iterable[str]) -> str:
    """Join texts for one box. Those that differ only in the objects they name are said once."""
    kinds: dict[str, list[str]] = {}
    for text in dict.fromkeys(texts):
        kinds.setdefault(re.sub(_OBJECT, "", text), []).append(text)
    paragraphs = []
    for first, *others in kinds.values():
        more = [" and ".join(re.findall(_OBJECT, text)) for text in others]
        paragraphs.append(first + (f" The same applies to {listed(more)}." if more else ""))
    return re.sub(f"{_OBJECT}|{_FLAG}", _control_for_flag, "\n\n".join(paragraphs))


def _control_for_flag(match: re.Match[str]) -> str:
    name = (match["name"] or "").replace("-", "_")
    value = "false" if match["no"] else match["value"]
    rest = f" {match['value']}" if match["value"] else ""
    if name in _ELSEWHERE:
        return _ELSEWHERE[name] + rest
    if name not in controls():
        return match[0]
    label, choices = controls()[name]
    if value in choices:
        return f'"{label}: {choices[value]}"' + (rest if match["no"] else "")
    return f'"{label}"{rest}'


def settings_shown(options: Options, scheme: str) -> Iterator[str]:
    """Give a line for each setting of a figure, in the order of the dialog."""
    values = {"preset": options.preset, **options.settled().given, "place": options.place}
    for name, (label, choices) in controls().items():
        if name not in values:
            continue
        text = str(values[name])
        shown = choices.get(text.lower() if isinstance(values[name], bool) else text, text)
        if name == "preset":  # What follows the name describes the look before any changes.
            shown = shown.partition(",")[0]
        if name == "place" and text != scheme and scheme in choices:
            shown += f" (now: {choices[scheme].lower()})"
        yield f"{label}: {shown}"
