"""Options as they are stored: `name:value;name:value`."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import Field
from typing import Any

from ..errors import InputError
from ..options import STORED, Options


def encode(options: Options) -> str:
    """Spell out the options that were given, but for those that count for one run only."""
    given = {name: value for name, value in options.given.items() if value is not None}
    return join({name: spell(value) for name, value in given.items() if name in STORED})


def join(texts: Mapping[str, str]) -> str:
    return ";".join(f"{name}:{text}" for name, text in texts.items())


def spell(value: object) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    return f"{value:.15g}" if isinstance(value, float) else str(value).strip()


def decode(record: str) -> tuple[Options, list[str]]:
    """Return the options, and the names of any that are not understood.

    An entry that a person or a later release wrote must not stop the run.
    """
    given, unknown = {}, []
    for entry in filter(str.strip, record.split(";")):
        name, _, text = (part.strip() for part in entry.partition(":"))
        try:
            value = _parse(STORED[name], text)
            Options(**{name: value})
            given[name] = value
        except (KeyError, ValueError, InputError):
            unknown.append(name)
    return Options(**given), unknown


def _parse(option: Field[Any], text: str) -> Any:
    if option.default is False:
        return {"true": True, "false": False}[text]
    return option.metadata.get("type", str)(text)
