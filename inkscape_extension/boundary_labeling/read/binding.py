"""Which label belongs to which site, after the user has duplicated, deleted or converted things."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Sequence
from itertools import product

from ..callouts.names import plain_name
from ..store import marks
from ..store.leaders import Trace
from ..svg.plane import Point
from .figure import Marker
from .last_run import LastRun, OldLabel, by_old_id
from .motion import displacement


def sites_by_old_id(sites: Sequence[Marker], last_run: LastRun, reach: float) -> dict[str, Marker]:
    """Index the sites by their ids, and by those that an editor has changed or dropped."""
    recorded = {site.record.site: site for site in reversed(sites) if site.record}
    places = {trace.site: trace.start for trace in last_run.traces if trace.site not in recorded}
    unrecorded = [site for site in sites if not site.record]
    index = {**recorded, **by_old_id(unrecorded, places, reach)}
    index.update((site.id, site) for site in reversed(sites) if site.id)
    # A site that lost its id and was moved too is still known by its text.
    claimed = {name for old in last_run.labels for name in old.claims}
    claimed.update(trace.site for trace in last_run.traces)
    taken = {index[name] for name in claimed if name in index}
    spare = {site.text: site for site in sites if site not in taken and site.text}
    for old in last_run.labels:
        wording = marks.stored_text(old.element) or old.wording
        for name in old.claims:
            if name not in index and wording in spare:
                index[name] = spare.pop(wording)
    return index


def bind(
    labels: list[OldLabel], sites: dict[str, Marker], last_run: LastRun
) -> tuple[dict[Marker, OldLabel], list[OldLabel]]:
    """Return each site's label, and the labels that no shown site has.

    The sites of a fork share a label.
    """
    claims: dict[str, list[OldLabel]] = defaultdict(list)
    for old in labels:
        for name in filter(sites.__contains__, old.claims):
            claims[name].append(old)
    every = list(dict.fromkeys(sites.values()))
    namesakes: dict[str, list[Marker]] = defaultdict(list)
    for site in every:
        if site.record and sites.get(site.record.site) is not site:
            namesakes[site.record.site].append(site)
    traces = {trace.site: trace for trace in reversed(last_run.traces) if trace.site in sites}
    spoken_for = {sites[name] for name in (*claims, *traces)}
    fresh = [site for site in every if site not in spoken_for and not site.record]
    bound: dict[Marker, OldLabel] = {}
    for name, claimants in claims.items():
        site = sites[name]
        if namesakes[name]:
            pairs = _pair_off(claimants, [site, *namesakes[name]], name)
            bound.update({one: old for one, old in pairs.items() if one not in bound})
            continue
        ranked = sorted(claimants, key=lambda k: _rank(k, name, site, traces.get(name), fresh))
        first = bound.setdefault(site, ranked[0])
        for copy in ranked:
            if copy is not first and (twin := _twin(site, first, copy, fresh)):
                bound[twin] = copy
                fresh.remove(twin)
    _bind_unclaimed([old for old in labels if not old.claims], every, bound)
    used = set(bound.values())
    return bound, [old for old in labels if old not in used]


def _pair_off(claimants: list[OldLabel], sites: list[Marker], name: str) -> dict[Marker, OldLabel]:
    """Share out the labels that name one id among the sites that have had that id.

    A pair is better if the label has the site's words, and if it stands as it did by that site.
    """

    def misfit(site: Marker, old: OldLabel) -> tuple[bool, float, bool]:
        record = site.record
        if record and record.site != name:
            return True, math.inf, True
        distance = old.box.distance(site.point)
        if record and record.label_box and old.shown:
            (x, y), (u, v) = record.centre, site.box.centre
            # An original's label may have stayed behind while its site was moved.
            steps = [(u - x, v - y), (0, 0)] if site.id == name else [(u - x, v - y)]
            places = (record.label_box.moved(*step) for step in steps)
            distance = min(math.hypot(*displacement(old.box, place)) for place in places)
        has_first_id = old.element.get("id", "").endswith(f"-{name}")
        has_other_words = plain_name(old.wording) != plain_name(site.text)
        return has_other_words, round(distance, 3), has_first_id != (site.id == name)

    pairs: dict[Marker, OldLabel] = {}
    for site, old in sorted(product(sites, claimants), key=lambda pair: misfit(*pair)):
        if site not in pairs and old not in pairs.values():
            pairs[site] = old
    return pairs


def _bind_unclaimed(
    labels: list[OldLabel], sites: list[Marker], bound: dict[Marker, OldLabel]
) -> None:
    """A label that has lost its record and its id is known by its words, and never by its place."""
    free: dict[str, list[Marker]] = defaultdict(list)
    for site in sites if labels else ():
        if site not in bound:
            free[plain_name(site.text)].append(site)
    for old in labels:
        if old.wording and (alike := free[plain_name(old.wording)]):
            # Among sites of the same name, no name can come to the wrong one.
            site = min(alike, key=lambda site: old.box.distance(site.point))
            alike.remove(site)
            bound[site] = old


def _rank(
    old: OldLabel, name: str, site: Marker, trace: Trace | None, fresh: list[Marker]
) -> tuple[bool, bool, bool, float]:
    """The user's own label outranks a generated one, and an original outranks its copy."""
    # A label pasted from another file names its dot by an id that the dot had to give up.
    pasted = old.wording != site.text and any(old.wording == other.text for other in fresh)
    renamed = not old.element.get("id", "").endswith(f"-{name}")
    expected = _shifted(site.point, trace.start, trace.end) if trace else site.point
    return pasted, old.generated, renamed, math.dist(old.box.centre, expected)


def _twin(site: Marker, label: OldLabel, copy: OldLabel, fresh: list[Marker]) -> Marker | None:
    """The new site that was copied with this label: of the same text, and moved as far."""
    expected = _shifted(site.point, label.box.centre, copy.box.centre)
    alike = [other for other in fresh if other.text == copy.wording != site.text]
    if not alike and copy.generated == label.generated:
        alike = [other for other in fresh if other.text == site.text] or fresh
    return min(alike, key=lambda other: math.dist(other.point, expected), default=None)


def _shifted(point: Point, start: Point, end: Point) -> Point:
    return point[0] + end[0] - start[0], point[1] + end[1] - start[1]
