"""Making dots to be sites. Each joins the artwork under it, and so moves and is copied with it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from ...read.font_size import usual_em
from ...read.hosts import hosts_for
from ...store import marks, output
from ...svg import values
from ...svg.document import Element, put
from ...svg.plane import IDENTITY, Box, Point
from ...svg.tree import Drawing, Node


def add_dots(drawing: Drawing, named: Sequence[tuple[Point, str]]) -> list[Element]:
    """Add a dot for each point, with its text as its title. `drawing` does not show them."""
    if not named:
        return []
    document, page = drawing.document, drawing.page
    points = [point for point, _ in named]
    extent = page.box if page.sized else page.box.joined(Box.around(points))
    radius = usual_em(drawing, extent) * 0.17 * min(1, (50 / len(named)) ** 0.55)
    style = f"fill:#1a1a1a;stroke:#ffffff;stroke-width:{radius / 3:.3g};stroke-dasharray:none"
    rank = max(map(marks.rank, document.with_class(marks.POINT)), default=0)
    dots = []
    layers = {layer.getparent(): layer for layer in reversed(output.layers(document))}
    names = _unspent_ids(drawing)
    for ((x, y), title), host in zip(named, hosts_for(drawing, points, radius)):
        attributes = {"id": next(names), "class": f"{marks.SITE} {marks.POINT}"}
        attributes.update(cx=f"{x:.12g}", cy=f"{y:.12g}", r=f"{radius:.3g}", style=style)
        dot = document.make("circle", attributes, host.element)
        put(dot, "transform", "" if host.inner == IDENTITY else _undoing(host))
        dot.set(marks.RANK, str(rank := rank + 1))
        document.make("title", {}, dot).text = title
        if host.element in layers:
            layers[host.element].addprevious(dot)
        dots.append(dot)
    return dots


def _undoing(host: Node) -> str:
    """With this transform, a dot is round and has the root's units, whatever its group's are."""
    return values.written(host.inner.inverse())


def _unspent_ids(drawing: Drawing) -> Iterator[str]:
    """A label whose dot was deleted must not pass to a new dot."""
    bound = marks.naming_sites(drawing.document)
    spent = {name for element in bound for name in marks.site_ids(element)}
    return (name for name in drawing.document.free_ids("bl-site-") if name not in spent)
