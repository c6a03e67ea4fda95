"""JSON in an attribute, with single quotes, so that the file is not full of `&quot;`."""

from __future__ import annotations

import json
from typing import Any

#: Coordinates beyond this come from a damaged record.
_LARGEST = 1e100


def pack(value: object) -> str:
    text = json.dumps(value, separators=(",", ":"))
    # Escaped backslashes go first, so that one at the end of a string cannot hide its quote.
    for plain, escaped in (("\\\\", "\\u005c"), ('\\"', "\\u0022"), ("'", "\\u0027")):
        text = text.replace(plain, escaped)
    return text.replace('"', "'")


def unpack(text: str) -> dict[str, Any]:
    """Return nothing if the record is missing or damaged."""
    try:
        value = json.loads(text.replace("'", '"')) if text else {}
    except (ValueError, RecursionError):
        return {}
    return value if isinstance(value, dict) else {}


def rounded(*numbers: float) -> list[float]:
    """Return the numbers with as many digits as are worth storing."""
    return [float(f"{number + 0:.9g}") for number in numbers]


def finite(numbers: Any) -> list[float]:
    """Return a stored list of numbers. Raise `ValueError` or `TypeError` if it is not one."""
    checked = [float(number) for number in numbers]
    if not all(abs(number) < _LARGEST for number in checked):
        raise ValueError(numbers)
    return checked
