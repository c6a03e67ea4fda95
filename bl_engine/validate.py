"""Refuse a malformed problem, in words that name the object and the cause."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from numbers import Integral
from typing import get_args

import numpy as np
from numpy.typing import ArrayLike

from .explain import name_of
from .model import SIDES, Artwork, Frame, Obstacle, Problem, ProblemError, Scheme, Shape, Site, Size

MAX_SITES = 2_000
MAX_PORTS = 6_000
MAX_OBSTACLES = 50_000

_CHOICES = {
    "leaders": get_args(Shape),
    "minimize": ("length", "bends", "clutter"),
    "solver": ("auto", "two-sided", "outerstring"),
    "place": (None, "auto", *get_args(Scheme)),
    "previous_place": (None, *get_args(Scheme)),
}
_SWITCHES = ("sheet", "plates", "close")
#: Beyond this, products of coordinates could overflow.
_HUGE = 1e100


def validate(problem: Problem) -> Problem:
    """Return the problem with its sequences as lists or tuples, or raise `ProblemError`."""
    for field in ("sites", "ports", "obstacles", "sides"):
        if not isinstance(items := getattr(problem, field), (list, tuple)):
            problem = replace(problem, **{field: tuple(items)})  # type: ignore[arg-type]
    _check_settings(problem)
    for kind, items, most in (
        ("sites", problem.sites, MAX_SITES),
        ("ports", problem.ports, MAX_PORTS),
        ("obstacles", problem.obstacles, MAX_OBSTACLES),
    ):
        if len(items) > most:
            raise ProblemError(f"One frame has {len(items):,} {kind}; the limit is {most:,}.")
    _check_ports(problem)
    for index, site in enumerate(problem.sites):
        if cause := _site_fault(problem.frame, site):
            raise ProblemError(f"Site {name_of(problem.sites, index)} {cause}")
    _check_sites_pinned_to_ports(problem)
    for index, obstacle in enumerate(problem.obstacles):
        if cause := _obstacle_fault(obstacle):
            raise ProblemError(f"Obstacle {name_of(problem.obstacles, index)} {cause}")
    if problem.artwork is not None:
        _check_artwork(problem.artwork)
    return problem


def _finite(*values: float) -> bool:
    return all(map(math.isfinite, values))


def _is_size(size: Size) -> bool:
    return len(size) == 2 and 0 <= size[0] < math.inf and 0 <= size[1] < math.inf


def _is_box(box: Frame) -> bool:
    return 0 < box.width < math.inf and 0 < box.height < math.inf


def _check_settings(problem: Problem) -> None:
    for field, choices in _CHOICES.items():
        if (value := getattr(problem, field)) not in choices:
            raise ProblemError(
                f"{field} is {value!r}; use one of {', '.join(filter(None, choices))}."
            )
    for field in _SWITCHES:
        if (value := getattr(problem, field)) not in (False, True):
            raise ProblemError(f"{field} is {value!r}; use True or False.")
    for what, length in (("gap", problem.gap), ("line width", problem.line_width)):
        if not 0 <= length < math.inf:
            raise ProblemError(f"The {what} is {length}; use a finite length of 0 or more.")
    if not set(problem.sides) <= set(SIDES):
        raise ProblemError(f"sides is {problem.sides!r}; use some of {SIDES}.")
    for field in ("effort", "time_limit", "em"):
        value = getattr(problem, field)
        if value is not None and not 0 < value < math.inf:
            raise ProblemError(f"{field} is {value}; use a finite, positive number.")
    boxes = {"frame": problem.frame, "page": problem.page, "area to stay within": problem.within}
    for what, box in boxes.items():
        if box is not None and not _is_box(box):
            raise ProblemError(f"The {what} needs a finite, positive width and height.")
    for name, size in (problem.headings or {}).items():
        if not _is_size(size):
            raise ProblemError(f"The heading {name!r} has the size {size}, which is no size.")


def _check_ports(problem: Problem) -> None:
    frame = problem.frame
    upright, level = (frame.top, frame.bottom), (frame.left, frame.right)
    spans = dict(zip(SIDES, (upright, upright, level, level)))
    for index, port in enumerate(problem.ports):
        if port.side not in SIDES:
            raise ProblemError(
                f"Port {name_of(problem.ports, index)} is on side {port.side!r}; "
                f"use one of {', '.join(SIDES)}."
            )
        low, high = spans[port.side]
        for value in (port.position, port.end):
            if value is not None and not low <= value <= high:
                raise ProblemError(
                    f"Port {name_of(problem.ports, index)} is at {value:g}, off the {port.side} "
                    f"side, which runs from {low:g} to {high:g}."
                )


def _site_fault(frame: Frame, site: Site) -> str | None:
    """Return the rest of a sentence that says what is wrong with a site, if anything is."""
    if not (frame.left < site.x < frame.right and frame.top < site.y < frame.bottom):
        return (
            f"at ({site.x:g}, {site.y:g}) is not strictly inside the frame. "
            "Move the site, or enlarge the frame."
        )
    if site.sides is not SIDES and not (len(site.sides) and set(site.sides) <= set(SIDES)):
        return f"is held to {site.sides!r}; use some of {SIDES}."
    if site.prefers is not None and site.prefers not in SIDES:
        return f"prefers the side {site.prefers!r}; use one of {', '.join(SIDES)}."
    for size in (*site.wraps, site.label):
        if size is not None and not _is_size(size):
            return f"has a label of size {size}, which is no size."
    if not 0 <= site.radius < math.inf:
        return "needs a finite radius of 0 or more."
    for spot in site.spots:
        if len(spot) != 2 or not _finite(*spot):
            return "needs finite spots, each an x and a y."
    if site.pinned is not None and not _is_size((site.pinned.width, site.pinned.height)):
        return "has its label pinned to a box that is not finite, or is inside out."
    if site.rank is not None and not isinstance(site.rank, Integral):
        return f"has the rank {site.rank!r}; use a whole number."
    return None


def _check_sites_pinned_to_ports(problem: Problem) -> None:
    holder: dict[int, int] = {}
    for index, site in enumerate(problem.sites):
        if site.port is None:
            continue
        name = name_of(problem.sites, index)
        if not 0 <= site.port < len(problem.ports):
            raise ProblemError(f"Site {name} is pinned to port #{site.port}, which does not exist.")
        port, port_name = problem.ports[site.port], name_of(problem.ports, site.port)
        if port.side not in site.sides:
            raise ProblemError(
                f"Site {name} is pinned to port {port_name} on the {port.side} side, "
                "but held to another side. Release one of the two."
            )
        other = holder.setdefault(site.port, index)
        one_fork = site.fork and site.fork == problem.sites[other].fork
        if other != index and not port.shared and not one_fork:
            raise ProblemError(
                f"Sites {name_of(problem.sites, other)} and {name} are both pinned to port "
                f"{port_name}. Unpin one of them."
            )


def _obstacle_fault(obstacle: Obstacle) -> str | None:
    if obstacle.fill_rule not in ("evenodd", "nonzero"):
        return f"has the fill rule {obstacle.fill_rule!r}; use evenodd or nonzero."
    for paths in (obstacle.rings, obstacle.lines):
        if cause := _paths_fault(paths):
            return cause
    return next(filter(None, map(_obstacle_fault, obstacle.parts)), None)


def _paths_fault(paths: Sequence[ArrayLike]) -> str | None:
    # One array holds paths of equal length, such as the pieces of a stroke, and is taken whole.
    for batch in [paths] if isinstance(paths, np.ndarray) else [[path] for path in paths]:
        try:
            points = np.asarray(batch, dtype=float)
        except (TypeError, ValueError):
            points = np.zeros(1)
        if points.size and (points.ndim != 3 or points.shape[2] != 2):
            return "has a ring or line that is not a list of points."
        if not (np.abs(points) < _HUGE).all():
            return "has a coordinate that is not finite."
    return None


def _check_artwork(artwork: Artwork) -> None:
    shape = np.shape(artwork.pixels)
    if len(shape) != 3 or shape[2] != 3 or 0 in shape:
        raise ProblemError(f"The artwork's pixels have the shape {shape}; use rows, columns and 3.")
    if artwork.ink is not None and np.shape(artwork.ink) != shape[:2]:
        raise ProblemError(f"The artwork's ink needs the shape of its pixels, {shape[:2]}.")
    if not _is_box(artwork.box):
        raise ProblemError("The artwork's box needs a finite, positive width and height.")
    if not all(_finite(text.width, text.height) for text in artwork.texts):
        raise ProblemError("One of the artwork's texts has a box that is not finite.")
