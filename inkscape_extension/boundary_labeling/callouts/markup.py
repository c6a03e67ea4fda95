"""Subscripts, superscripts and italics: `<sub>`, `<sup>` and `<i>`. All other text stays text."""

from __future__ import annotations

import re
from collections.abc import Iterable
from itertools import groupby
from typing import NamedTuple

_TAG = re.compile(r"(\\?</?(?:i|sub|sup)>)")


class Face(NamedTuple):
    """How some characters are set."""

    italic: bool = False
    #: "sub", "sup" or nothing.
    script: str = ""


#: A character, or a run of them, in one face.
Run = tuple[str, Face]


def characters(wording: str) -> list[Run]:
    """Return each character with its face.

    A tag with no partner, or with a backslash before it, is printed as it stands.
    """
    tokens = _TAG.split(wording)
    paired = _paired_tags(tokens)
    result: list[Run] = []
    open_tags: list[str] = []
    for index, token in enumerate(tokens):
        if index not in paired:
            script = next((name for name in open_tags if name != "i"), "")
            printed = token.removeprefix("\\") if index % 2 else token
            result += [(char, Face("i" in open_tags, script)) for char in printed]
        elif token[1] == "/":
            open_tags.pop()
        else:
            open_tags.append(token[1:-1])
    return result


def _paired_tags(tokens: list[str]) -> set[int]:
    """Return the indices of the tags that have a partner. Every second token is a tag."""
    paired: set[int] = set()
    opened: list[int] = []
    for index in range(1, len(tokens), 2):
        if opened and tokens[index] == "</" + tokens[opened[-1]][1:]:
            paired |= {opened.pop(), index}
        elif not tokens[index].startswith(("</", "\\")):
            opened.append(index)
    return paired


def runs(pieces: Iterable[Run]) -> list[Run]:
    """Join neighbours that have the same face."""
    return [
        ("".join(chars for chars, _ in group), face)
        for face, group in groupby(pieces, key=lambda piece: piece[1])
    ]


def plain(wording: str) -> str:
    """Return the wording without its tags."""
    return "".join(char for char, _ in characters(wording))


def one_line(wording: str) -> str:
    """Return the wording without its tags and line breaks."""
    return " ".join(plain(wording).split())


def tagged(pieces: Iterable[Run]) -> str:
    """Return the wording that `characters` reads as these pieces."""
    joined = runs(pieces)
    bare = "".join(chars for chars, _ in joined)
    if all(face == Face() for _, face in joined) and plain(bare) == bare:
        return bare
    wording = ""
    for chars, face in joined:
        chars = _TAG.sub(r"\\\1", chars)
        if face.script:
            chars = f"<{face.script}>{chars}</{face.script}>"
        wording += f"<i>{chars}</i>" if face.italic else chars
    return wording
