"""Refuse a malformed problem, in words that name the object and the cause."""

from __future__ import annotations

import math
from collections.abc import Sequence

from .model import SIDES, Obstacle, Port, Problem, ProblemError, Site

MAX_SITES = 2_000
MAX_PORTS = 6_000
MAX_OBSTACLES = 50_000

_CHOICES = {
    "leaders": ("auto", "po", "opo"),
    "minimize": ("length", "bends"),
    "solver": ("auto", "two-sided", "outerstring"),
}


def name_of(items: Sequence[Site | Port | Obstacle], index: int) -> str:
    return items[index].name or f"#{index}"


def validate(problem: Problem) -> None:
    _check_settings(problem)
    frame = problem.frame
    if not _finite(frame.width, frame.height) or min(frame.width, frame.height) <= 0:
        raise ProblemError("The frame needs a finite, positive width and height.")
    for kind, items, most in (
        ("sites", problem.sites, MAX_SITES),
        ("ports", problem.ports, MAX_PORTS),
        ("obstacles", problem.obstacles, MAX_OBSTACLES),
    ):
        if len(items) > most:
            raise ProblemError(f"One frame has {len(items):,} {kind}; the limit is {most:,}.")
    for index in range(len(problem.ports)):
        _check_port(problem, index)
    for index in range(len(problem.sites)):
        _check_site(problem, index)
    _check_pins(problem)


def _finite(*values: float) -> bool:
    return all(map(math.isfinite, values))


def _check_settings(problem: Problem) -> None:
    for field, choices in _CHOICES.items():
        if (value := getattr(problem, field)) not in choices:
            raise ProblemError(f"{field} is {value!r}; use one of {', '.join(choices)}.")
    if not _finite(problem.gap) or problem.gap < 0:
        raise ProblemError(f"The gap is {problem.gap}; use a finite length of 0 or more.")
    for field in ("effort", "time_limit"):
        value = getattr(problem, field)
        if value is not None and not (_finite(value) and value > 0):
            raise ProblemError(f"{field} is {value}; use a finite, positive number.")


def _check_port(problem: Problem, index: int) -> None:
    port, frame, name = problem.ports[index], problem.frame, name_of(problem.ports, index)
    if port.side not in SIDES:
        raise ProblemError(f"Port {name} is on side {port.side!r}; use one of {', '.join(SIDES)}.")
    low, high = (frame.top, frame.bottom) if port.side in SIDES[:2] else (frame.left, frame.right)
    for value in (port.position, port.position if port.end is None else port.end):
        if not low <= value <= high:
            raise ProblemError(
                f"Port {name} is at {value:g}, off the {port.side} side, "
                f"which runs from {low:g} to {high:g}."
            )


def _check_site(problem: Problem, index: int) -> None:
    site, frame, name = problem.sites[index], problem.frame, name_of(problem.sites, index)
    if not (frame.left < site.x < frame.right and frame.top < site.y < frame.bottom):
        raise ProblemError(
            f"Site {name} at ({site.x:g}, {site.y:g}) is not strictly inside the frame. "
            "Move the site, or enlarge the frame."
        )
    if not site.sides or not set(site.sides) <= set(SIDES):
        raise ProblemError(f"Site {name} is held to {site.sides!r}; use some of {SIDES}.")
    if site.label is not None and not (_finite(*site.label) and min(site.label) >= 0):
        raise ProblemError(f"Site {name} has a label of size {site.label}, which is no size.")


def _check_pins(problem: Problem) -> None:
    holder: dict[int, str] = {}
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
        if site.port in holder and not port.shared:
            raise ProblemError(
                f"Sites {holder[site.port]} and {name} are both pinned to port {port_name}. "
                "Unpin one of them."
            )
        holder[site.port] = name
