"""The rules that a labelled file is held to, and the format in which each first applied."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import NamedTuple

from . import artwork, clearance, contrast, ends, labels, parts, regions
from .labelled import Label, Labelled
from .patent import patent_rules
from .reading import read_labelled

#: Each rule yields a sentence for each fault. The number is the first format that it applies to.
_RULES: dict[Callable[[Labelled], Iterator[str]], int] = {
    ends.counts: 1,
    ends.routes: 1,
    ends.forks: 2,
    clearance.crossings: 1,
    clearance.crowding: 2,
    clearance.touched_sites: 1,
    clearance.struck_dots: 2,
    clearance.obstacles: 1,
    artwork.struck_text: 2,
    artwork.not_rendered: 2,
    contrast.lines: 2,
    contrast.balloons: 2,
    parts.numbers: 2,
    parts.legends: 2,
    regions.crossed: 3,
}
#: These rules are applied to the labels of each language in turn.
_LABEL_RULES: dict[Callable[[Labelled, list[Label]], Iterator[str]], int] = {
    labels.overlaps: 1,
    labels.bindings: 1,
    labels.groups: 2,
    artwork.covered: 2,
    contrast.texts: 2,
    regions.covered: 3,
    regions.outside_limit: 3,
}


class Review(NamedTuple):
    """A sentence for each thing that is wrong with a file."""

    faults: list[str]
    #: What could not be checked, and what breaks a rule that is newer than the file. So a file that
    #: once passed still does.
    notes: list[str]


def check(svg: bytes, estimate_text: bool = False) -> list[str]:
    """Return a sentence for each fault of a labelled SVG file.

    With `estimate_text`, a text counts as the least that it covers in any font. Raises
    `InputError` if the file cannot be read.
    """
    return review(svg, estimate_text).faults


def review(svg: bytes, estimate_text: bool = False, patent: bool = False) -> Review:
    """Do as `check` does, and return the notes too. `patent` adds the rules for patent sheets."""
    labelled = read_labelled(svg, estimate_text)
    result, seen = Review([], []), set()

    def add(sentences: Iterator[str], since: int, language: str = "") -> None:
        target = result.faults if since <= labelled.format else result.notes
        for sentence in sentences:
            if sentence not in seen:
                seen.add(sentence)
                ending = f", in the language {language}." if language else "."
                target.append(sentence.removesuffix(".") + ending)

    for rule, since in _RULES.items():
        add(rule(labelled), since)
    for language, shown in labelled.labels.items():
        for label_rule, since in _LABEL_RULES.items():
            add(label_rule(labelled, shown), since, language)
    if patent:
        add(patent_rules(labelled), since=1)
    if labelled.sights:
        result.notes.extend(labelled.warnings)
    return result
