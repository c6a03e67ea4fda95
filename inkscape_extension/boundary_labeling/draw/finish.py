"""The last touches to the output, once every label and legend has its place."""

from __future__ import annotations

from collections.abc import Container, Mapping

from ..read.artwork import Sight
from ..read.figure import Figure, Marker
from ..store import marks
from ..svg.document import Document
from .contrast import paint_labels
from .figure_texts import FigureTexts
from .grounds import draw_grounds
from .speech import name_callouts, unhide_sites
from .strokes import Stroke


def finish_output(
    figures: Mapping[Figure, FigureTexts],
    strokes: Mapping[Marker, Stroke],
    sights: Mapping[Figure, Sight],
) -> list[str]:
    """Colour the labels, name them for screen readers and draw their grounds. Return warnings."""
    warnings = [w for figure, texts in figures.items() for w in paint_labels(texts, sights[figure])]
    name_callouts(figures)
    for figure, texts in figures.items():
        draw_grounds(texts, strokes, sights[figure])
    return warnings


def unfinish(document: Document, keep: Container[str] = ()) -> None:
    """Take back what `finish_output` did outside the layer, except for the sites in `keep`."""
    for plate in document.with_class(marks.PLATE):
        if not any(name in keep for name in marks.site_ids(plate)):
            document.remove(plate)
    unhide_sites(document, keep)
