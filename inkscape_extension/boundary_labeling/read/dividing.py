"""Dividing a page into its figures, where no frame is marked.

The page is cut along its blank bands, level and upright, as a page of print is cut into columns.
Pieces that stand well apart are figures. So are pieces that were figures last time, however close
they have come. The parts of an exploded view are not, as they are small, close, or have one site.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from ..callouts.type_size import usual_font_size
from ..store import marks
from ..svg.paint import geometric_box, is_painted, readable
from ..svg.plane import Box, Floats
from ..svg.tree import SHAPES, Drawing, Node
from .figure import Figure, Marker, frame_box
from .hit_testing import HitTester
from .origins import Origin

#: Pieces stand apart if the band between them is this many ems wide, and this share of their size.
_BAND_EMS, _BAND_SHARE = 4.0, 0.3
#: A figure is at least this share of the size of the next one, and so is its own largest shape.
_LIKE_SIZE = 1 / 3
_FEWEST_SITES = 2
#: A shape that spans this share of the page both ways is a border or a backdrop.
_BACKDROP = 0.9
#: How many shapes are looked at before all of them are.
_SAMPLE = 100

#: Some of the boxes of a page. The first boxes are its sites', and the rest its shapes'.
_Piece = NDArray[np.intp]


def divide(drawing: Drawing, page: Figure, origins: Mapping[Marker, Origin]) -> list[Figure]:
    """Return the figures of one page. Those that share it each have their `ground`."""
    sites, em = page.sites, usual_font_size(drawing.page.box, drawing.page.px)
    site_boxes = np.reshape([site.box for site in sites], (-1, 4))
    ancestry = {origins[site] for site in sites if site in origins}
    # A figure whose sites are all as they were has been judged already.
    if len(ancestry) == 1 and all(site in origins and origins[site].fits(site) for site in sites):
        return [page]
    if page.ports or not (len(ancestry) > 1 or _might_stand_apart(drawing, sites, site_boxes, em)):
        return [page]
    boxes = np.concatenate([site_boxes, _shapes_near(drawing, sites)])
    pieces = _standing_apart(boxes, np.arange(len(boxes)), len(sites), em)
    islands = _islands(boxes) if len(ancestry) > 1 else pieces
    bonds = [*_within_pieces(pieces, boxes, sites, origins), *_by_marks(drawing, sites, origins)]
    bonds += [[sites[k] for k in island if k < len(sites)] for island in islands]
    families = _joined(sites, bonds)
    if len(families) == 1:
        return [page]
    grounds = _grounds(families, sites, boxes, islands)
    return [
        replace(page, name=f"round {family[0].name}", sites=family, ports=[], ground=ground)
        for family, ground in zip(families, grounds)
    ]


def split_off_limited(drawing: Drawing, figure: Figure) -> list[Figure]:
    """Return the figure's sites by the `bl-within` rectangles that they lie in."""
    nodes = (drawing.node(element) for element in drawing.document.with_class(marks.WITHIN))
    limits = sorted((frame_box(node) for node in nodes if node.placed), key=lambda box: box.size)
    by_limit: dict[Box | None, list[Marker]] = {}
    for site in figure.sites if limits else ():
        holding = (box for box in limits if box.distance(site.point) <= 1e-3 * box.size)
        by_limit.setdefault(next(holding, None), []).append(site)
    if len(by_limit) < 2:
        return [replace(figure, within=next(iter(by_limit), None))]
    if figure.frame or figure.ports:
        return [figure]  # A frame is one problem, and no one rectangle holds all of its sites.
    return [
        replace(figure, name=f"round {sites[0].name}", sites=sites, within=limit)
        for limit, sites in by_limit.items()
    ]


def _might_stand_apart(drawing: Drawing, sites: list[Marker], boxes: Floats, em: float) -> bool:
    """Tell cheaply that most pages have one figure: a few of its shapes close every band."""
    if len(sites) < 2 * _FEWEST_SITES or not _has_band(boxes, len(sites), em):
        return False
    paper = drawing.page.boxes[drawing.page.holding(sites[0].box)]
    elements = list(drawing.document.root.iter(*(f"{{*}}{name}" for name in ("image", *SHAPES))))
    for element in elements[:: len(elements) // _SAMPLE + 1]:
        node = drawing.node(element)
        is_painted_shape = (
            node.tag == "image" or is_painted(node, "fill") or is_painted(node, "stroke")
        )
        is_ours = any(marks.inherits(element, token) for token in (marks.OUTPUT, marks.LABEL))
        box = readable(geometric_box, node) if node.placed and is_painted_shape else None
        if box and node.shown and not is_ours and box.within(paper) and _counts(node, box, paper):
            boxes = np.concatenate([boxes, [box]])
            if not _has_band(boxes, len(sites), em):
                return False
    return True


def _has_band(boxes: Floats, sites: int, em: float) -> bool:
    """Tell whether a band that is wide enough has enough sites on each side."""
    for axis in (0, 1):
        order, blanks = _bands(boxes, axis)
        before = np.cumsum(order < sites)[:-1]
        divides = (before >= _FEWEST_SITES) & (sites - before >= _FEWEST_SITES)
        if (blanks[divides] >= _BAND_EMS * em).any():
            return True
    return False


def _shapes_near(drawing: Drawing, sites: Sequence[Marker]) -> Floats:
    """Return the boxes of the artwork on the page of these sites."""
    page = drawing.page
    paper = page.boxes[page.holding(sites[0].box)]
    around = paper.joined(Box.around(site.point for site in sites))
    return np.reshape(
        [
            box
            for leaf, box in HitTester(drawing).boxes.items()
            if (not page.sized or box.within(around)) and _counts(leaf, box, paper)
        ],
        (-1, 4),
    )


def _counts(shape: Node, box: Box, paper: Box) -> bool:
    """A border or a backdrop joins no figures. A picture does, however large it is."""
    spans = box.width > _BACKDROP * paper.width and box.height > _BACKDROP * paper.height
    return shape.tag == "image" or not (spans and shape.drawing.page.sized)


def _bands(boxes: Floats, axis: int) -> tuple[_Piece, Floats]:
    """Return the order of the boxes along an axis, and the blank after each one but the last."""
    order = np.argsort(boxes[:, axis], kind="stable")
    reached = np.maximum.accumulate(boxes[order, axis + 2])
    return order, boxes[order[1:], axis] - reached[:-1]


def _extent(boxes: Floats) -> Box:
    return Box.around(boxes.reshape(-1, 2))


def _standing_apart(boxes: Floats, piece: _Piece, sites: int, em: float) -> list[_Piece]:
    """Cut a piece at its widest bands, and so on, for as long as that leaves figures."""
    if np.count_nonzero(piece < sites) < 2 * _FEWEST_SITES:
        return [piece]
    for axis in (0, 1):
        order, blanks = _bands(boxes[piece], axis)
        for least in sorted(set(blanks[blanks >= _BAND_EMS * em].tolist()))[-4:]:
            cut = np.split(piece[order], np.flatnonzero(blanks >= least) + 1)
            labelled = [part for part in cut if (part < sites).any()]
            lengths = [np.ptp(boxes[part][:, axis::2]) for part in labelled]
            if len(labelled) < 2 or least < _BAND_SHARE * max(lengths):
                continue
            figures = [one for part in labelled for one in _standing_apart(boxes, part, sites, em)]
            if _look_like_figures(boxes, figures, sites):
                return figures
    return [piece]


def _look_like_figures(boxes: Floats, pieces: list[_Piece], sites: int) -> bool:
    sizes = [_extent(boxes[piece]).size for piece in pieces]
    for piece, size in zip(pieces, sizes):
        shapes = boxes[piece[piece >= sites]]
        largest = (shapes[:, 2:] - shapes[:, :2]).max(initial=0)
        if np.count_nonzero(piece < sites) < _FEWEST_SITES or largest <= _LIKE_SIZE * size:
            return False
    return min(sizes) >= _LIKE_SIZE * max(sizes)


def _islands(boxes: Floats) -> list[_Piece]:
    """Cut the page at every blank band, however narrow."""
    waiting, islands = [np.arange(len(boxes))], []
    while waiting:
        piece = waiting.pop()
        for axis in (0, 1):
            order, blanks = _bands(boxes[piece], axis)
            if (blanks > 0).any():
                waiting += np.split(piece[order], np.flatnonzero(blanks > 0) + 1)
                break
        else:
            islands.append(piece)
    return islands


def _within_pieces(
    pieces: list[_Piece], boxes: Floats, sites: Sequence[Marker], origins: Mapping[Marker, Origin]
) -> list[list[Marker]]:
    """In one piece, sites of one origin belong together. A new site joins its nearest neighbour.

    So does a site that is all that is here of its figure, unless it was a figure by itself.
    """
    bonds = []
    centres = (boxes[: len(sites), :2] + boxes[: len(sites), 2:]) / 2
    for piece in pieces:
        members = piece[piece < len(sites)].tolist()
        by_origin: dict[Origin, list[int]] = {}
        for k in members:
            if (origin := origins.get(sites[k])) and 2 * len(origin.records) > origin.figure.sites:
                by_origin.setdefault(origin, []).append(k)
        settled = [k for alike in by_origin.values() for k in alike] or members[:1]
        bonds += [[sites[k] for k in alike] for alike in by_origin.values()]
        for k in set(members) - set(settled):
            nearest = settled[int(np.hypot(*(centres[settled] - centres[k]).T).argmin())]
            bonds.append([sites[k], sites[nearest]])
    return bonds


def _by_marks(
    drawing: Drawing, sites: Sequence[Marker], origins: Mapping[Marker, Origin]
) -> list[list[Marker]]:
    """The sites of a fork belong together, and so do those of a figure that is not divided."""
    by_id = {site.id: site for site in sites}
    bonds = [
        [by_id[name] for name in marks.site_ids(label) if name in by_id]
        for label in drawing.document.with_class(marks.LABEL)
        if not marks.inherits(label, marks.OUTPUT)
    ]
    whole: dict[Hashable, list[Marker]] = {}
    for site in sites:
        if site in origins and origins[site].figure.undivided:
            whole.setdefault(origins[site], []).append(site)
    return [*bonds, *whole.values()]


def _joined(sites: Sequence[Marker], bonds: Iterable[list[Marker]]) -> list[list[Marker]]:
    """Return the sets of sites that the bonds connect, each in the order of the sites."""
    parent = {site: site for site in sites}

    def head(site: Marker) -> Marker:
        while parent[site] is not site:
            parent[site] = parent[parent[site]]
            site = parent[site]
        return site

    for bond in bonds:
        for site in bond[1:]:
            parent[head(site)] = head(bond[0])
    families: dict[Marker, list[Marker]] = {}
    for site in sites:
        families.setdefault(head(site), []).append(site)
    return list(families.values())


def _grounds(
    families: list[list[Marker]], sites: Sequence[Marker], boxes: Floats, islands: list[_Piece]
) -> list[Box]:
    """Return for each family the box of the artwork that its sites lie on."""
    number = {site: k for k, family in enumerate(families) for site in family}
    grounds = [Box.around(site.point for site in family) for family in families]
    for island in islands:
        if island.min() < len(sites):
            k = number[sites[island.min()]]
            grounds[k] = grounds[k].joined(_extent(boxes[island]))
    return grounds
