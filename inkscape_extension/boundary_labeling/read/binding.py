"""Which label belongs to which site, after the user has duplicated, deleted or converted things."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Sequence

from ..store import marks
from ..store.leaders import Trace
from ..svg.plane import Point
from .figure import Marker
from .last_run import LastRun, OldLabel, by_old_id


def sites_by_old_id(sites: Sequence[Marker], last_run: LastRun, reach: float) -> dict[str, Marker]:
    index = by_old_id(sites, {trace.site: trace.start for trace in last_run.traces}, reach)
    # A site that lost its id and was moved too is still old by its text.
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
    """Each site's label, and the labels that no shown site has. A fork's sites share a label."""
    claims: dict[str, list[OldLabel]] = defaultdict(list)
    for old in labels:
        for name in filter(sites.__contains__, old.claims):
            claims[name].append(old)
    traces = {trace.site: trace for trace in last_run.traces if trace.site in sites}
    spoken_for = {sites[name] for name in (*claims, *traces)}
    fresh = [site for site in dict.fromkeys(sites.values()) if site not in spoken_for]
    bound: dict[Marker, OldLabel] = {}
    for name, claimants in claims.items():
        site = sites[name]
        ranked = sorted(claimants, key=lambda k: _rank(k, name, site, traces.get(name), fresh))
        first = bound.setdefault(site, ranked[0])
        for copy in ranked:
            if copy is not first and (twin := _twin(site, first, copy, fresh)):
                bound[twin] = copy
                fresh.remove(twin)
    for old in labels:
        ends = [] if old.claims else [t for t in traces.values() if sites[t.site] not in bound]
        if ends:
            bound[sites[min(ends, key=lambda t: math.dist(t.end, old.box.centre)).site]] = old
    used = set(bound.values())
    return bound, [old for old in labels if old not in used]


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
