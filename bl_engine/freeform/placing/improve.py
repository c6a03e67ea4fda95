"""Local search: take out a few neighbouring callouts, and choose for them together.

Neighbourhoods and shortlists are drawn from a generator with a fixed seed, so results repeat.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...arrays import Bools, Floats, Ints
from ...budget import Budget
from .. import tuning
from ..candidates import prices
from ..candidates.conflicts import pair_costs
from ..candidates.table import Candidates
from .beam import cheapest
from .whole import Layout, growth

#: The counted work of redoing one callout, and more for each callout that stays.
_WORK, _WORK_EACH = 1_300, 9

Random = np.random.RandomState


def fill(layout: Layout, options: Sequence[Candidates], random: Random, budget: Budget) -> Layout:
    """With a candidate for each callout that lacks one, the most crowded first."""
    homes = _homes(layout, options)
    apart = np.hypot(*(homes[:, None] - homes).T)
    crowding = np.exp(-apart / 4).sum(axis=1)
    waiting = ~layout.chosen.drawn & np.array([len(own) > 0 for own in options])
    while waiting.any():
        first = int(np.where(waiting, crowding, -1).argmax())
        rows = np.argsort(np.where(waiting, apart[first], np.inf), kind="stable")
        rows = rows[: min(tuning.MOST_REDONE, int(waiting.sum()))]
        layout = redo(layout, options, rows, random, budget)
        waiting[rows] = False
    return layout


def improve(
    layout: Layout,
    options: Sequence[Candidates],
    random: Random,
    budget: Budget,
    patience: float,
    among: Ints | None = None,
) -> Layout:
    """Redo the neighbours of callouts that cost much, of those `among`, while that still helps.

    It ends when each has been redone in vain about `patience` times.
    """
    floor = np.array([own.cost.min(initial=np.inf) for own in options])
    usable = np.isfinite(floor)
    eligible = usable if among is None else usable & np.isin(np.arange(len(options)), among)
    tries = np.zeros(len(options))
    while not budget.spent:
        regret = layout.chosen.cost - np.where(usable, floor, 0) + layout.pairs.sum(axis=1)
        faulty = np.isin(np.arange(len(options)), layout.faulty) & usable
        wanted = (eligible & (tries < patience)) | (faulty & (tries < 4 * patience))
        if not wanted.any():
            break
        urge = (
            (np.clip(regret, 0, 200) + 4 + 2_000 * faulty)
            * random.uniform(0.3, 1, len(tries))
            / (1 + tries) ** 2
        )
        seed = int(np.where(wanted, urge, -1).argmax())
        # What small steps have failed to improve gets larger ones.
        breadth = 1 + tuning.WIDENING * min(tries[seed], 3)
        size = int(random.randint(tuning.FEWEST_REDONE, tuning.MOST_REDONE + 1) * breadth)
        rows = _neighbours(layout, options, seed, usable, random)
        rows = rows[: min(size, tuning.MOST_REDONE_EVER)]
        better = redo(layout, options, rows, random, budget, breadth)
        tries[rows] += 0.25
        tries[seed] += 0.75
        if better.cost < layout.cost - 0.05:
            tries[rows] *= 0.5
        layout = better
    return layout


def _homes(layout: Layout, options: Sequence[Candidates]) -> Floats:
    return np.array([own.paths[0, 0, 0] if len(own) else (0, 0) for own in options], dtype=float)


def _neighbours(
    layout: Layout, options: Sequence[Candidates], seed: int, usable: Bools, random: Random
) -> Ints:
    """Nearest first: by the seed's site or label, its run, or a better place for it."""
    chosen, own = layout.chosen, options[seed]
    wish = own.one(int((own.cost * random.uniform(1, 1.6, len(own))).argmin()))
    by_site, by_label, by_wish = (
        np.nan_to_num(np.hypot(*(ours - theirs).T), nan=0)
        for ours, theirs in (
            (chosen.paths[:, 0, 0], wish.paths[0, 0, 0]),
            (chosen.ports.end, chosen.ports.end[seed]),
            (chosen.ports.end, wish.ports.end[0]),
        )
    )
    kind = random.randint(4)
    if kind == 0:
        distance = by_label + 12 * (chosen.run != chosen.run[seed])
    elif kind == 1:
        distance = by_label + by_site * random.uniform()
    elif kind == 2:
        distance = by_site + by_label * random.uniform(0, 0.3)
    else:
        in_the_way = pair_costs(layout.setting, wish, chosen)[0] >= prices.CLASH
        distance = np.minimum(by_wish, by_label + 2) * np.where(in_the_way, 0.1, 1)
    # What the seed clashes with is either redone too, or stays, so that the seed must avoid it.
    rivals = layout.pairs[seed] >= prices.CLASH
    if rivals.any():
        distance = np.where(rivals, distance / 8 if random.randint(2) else 1e6, distance)
        usable = usable & (distance < 1e6)
    distance[seed] = -1
    nearest = np.argsort(np.where(usable, distance, np.inf), kind="stable")
    return np.asarray(nearest[: int(usable.sum())])


def redo(
    layout: Layout,
    options: Sequence[Candidates],
    rows: Ints,
    random: Random,
    budget: Budget,
    breadth: float = 1,
) -> Layout:
    """The layout with cheaper candidates for these callouts, or else as it was."""
    weight = sum(options[row].paths.shape[1] ** 0.7 for row in rows.tolist())
    budget.spend(weight * (_WORK + _WORK_EACH * len(options)) * (1 + breadth) / 2)
    setting, rest = layout.setting, layout.without(rows)
    rows = _in_line(layout, options, rows, random)
    runs, grown = rest.runs, rest.grown
    # Each run that is not in use gets one bias, so that all shortlists favour the same new ones.
    bias = random.uniform(0, 1, 251) ** 0.5 * 2 * prices.RUN
    blur = random.choice([1.5, 3, 6, 12])
    wild = random.choice([1, 3, 10]) if len(layout.faulty) else 1
    in_use = layout.runs if random.uniform() < 0.75 else runs
    tested, looks, faulty = [], [], layout.faulty[layout.chosen.drawn[layout.faulty]]
    for row in rows.tolist():
        own = options[row]
        look = bias[own.run % len(bias)] * ~_among(own.run, in_use)
        look += np.maximum(growth(setting, own) - layout.grown, 0).sum(axis=1) / 2
        # A callout that stands far from its best place has to look as far, and further.
        regret = min(layout.chosen.cost[row] - own.cost.min() + layout.pairs[row].sum(), 30)
        regret = max(regret, 0) * (wild if row in faulty else 1)
        look += random.uniform(0, blur + regret, len(own)) * own.paths.shape[1]
        picked = np.argsort(own.cost + look, kind="stable")[
            : int(tuning.TESTED * (5 if row in faulty else breadth))
        ]
        tested += [own[picked], layout.chosen.one(row)]
        looks += [look[picked] / 2, [-np.inf if layout.chosen.drawn[row] else np.inf]]
    pool, look = Candidates.join(tested), np.concatenate(looks)
    pressed = pool.dearer(rest.pressure(pool))
    starts = np.cumsum([0, *map(len, tested)])[::2]
    looked, shortlist = pressed.cost + look, int(tuning.SHORTLIST * breadth)
    lists = [
        start + np.argsort(looked[start:stop], kind="stable")[:shortlist]
        for start, stop in zip(starts, starts[1:])
    ]
    cutoff = layout.cost - rest.cost + prices.MISSING * len(rows) - 1e-4
    best = cheapest(setting, [pressed[own] for own in lists], runs, grown, cutoff)
    if best is None:
        return layout
    return layout.replaced(rows, pool[np.array([own[k] for own, k in zip(lists, best)])])


def _among(values: Ints, ordered: Ints) -> Bools:
    if len(ordered) == 0:
        return np.zeros(len(values), dtype=bool)
    return np.asarray(ordered.take(np.searchsorted(ordered, values), mode="clip") == values)


def _in_line(layout: Layout, options: Sequence[Candidates], rows: Ints, random: Random) -> Ints:
    """In order along their labels, so that the search soon meets what each choice costs."""
    places = layout.chosen.ports.end[rows]
    if np.isnan(places).any():
        places = np.array([options[row].paths[0, 0, 0] for row in rows.tolist()])
    offsets = places - places.mean(axis=0)
    main = np.arctan2(2 * (offsets[:, 0] * offsets[:, 1]).sum(), (offsets**2 @ (1, -1)).sum()) / 2
    along = offsets @ (np.cos(main), np.sin(main)) * random.choice([-1, 1])
    return rows[np.argsort(np.round(along, 6), kind="stable")]
