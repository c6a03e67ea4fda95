"""A label's languages, and the direction in which each reads."""

from __future__ import annotations

import unicodedata

#: What a label says, by language code. The empty code is for readers of any other language.
Wording = dict[str, str]


def standard_code(code: str) -> str:
    """Spell a language code in its usual case, as in pt-BR and zh-Hans."""
    language, *rest = code.strip().lower().replace("_", "-").split("-")
    cased = [part.upper() if len(part) == 2 else part.title() for part in rest]
    return "-".join([language, *cased])


def by_precedence(code: str) -> tuple[bool, list[str]]:
    """Return a sort key that puts pt-BR before pt, and the text for any language last.

    A viewer shows the first text that matches its reader, and pt matches a reader of pt-BR too.
    """
    after_any_subtag = "~"
    return not code, [*code.lower().split("-"), after_any_subtag]


def reads_leftwards(text: str) -> bool:
    """Judge by the first letter, or by most of them, since a Hebrew name may start with "DC"."""
    kinds = [kind for kind in map(unicodedata.bidirectional, text) if kind in ("L", "R", "AL")]
    return bool(kinds) and (kinds[0] != "L" or kinds.count("L") < len(kinds) / 2)


def needs_direction(text: str) -> bool:
    """Tell whether the text reads leftwards, and would be in the wrong order if that were not said.

    Words that begin and end in a right-to-left script, and have no other letters, order themselves.
    """

    def orders_itself(word: str) -> bool:
        kinds = [kind for kind in map(unicodedata.bidirectional, word) if kind != "NSM"]
        return "L" not in kinds and set(kinds[:1] + kinds[-1:]) <= {"R", "AL"}

    return reads_leftwards(text) and not all(map(orders_itself, text.split()))
