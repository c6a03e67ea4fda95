"""Which sites are one part, and which number each part has.

Numbering has two steps. Before the layout, `number_parts` finds the parts, and gives those their
numbers that own or keep one. After the layout, `Numbering.deal` counts out the rest, in the order
in which their labels stand.
"""

from __future__ import annotations

import re
from collections.abc import Collection, Container, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import Generic, TypeVar

from ..phrases import quoted
from .counting import Count, highest_in, make_tally, natural, was_counted_by
from .languages import Wording
from .names import NUMERAL, SIGN, Name, names_of
from .quantity import Quantity, stated_quantities
from .widths import advance

#: Whatever the host calls a site by.
Site = TypeVar("Site", bound=Hashable)


@dataclass(frozen=True)
class SiteFacts:
    """All that numbering has to know of one site."""

    wording: Wording
    #: How a message names the site if it has no wording.
    described: str = ""
    group: str = ""
    #: The number that the user has just typed over the site's label.
    typed_number: str = ""
    #: The number that a mark or a table gives it.
    marked_number: str = ""
    #: The quantity of its whole part, as the user wrote it.
    quantity: str = ""
    #: Sites that have the same label of the user's are one part. None if it has no such label.
    own_label: Hashable | None = None
    #: The number that it had, the name under which it got that, and the tally stored with it.
    last_number: str = ""
    last_name: str = ""
    tally: str = ""
    #: Whether it is a copy of a site in the same drawing, which has the better claim to the number.
    is_copy: bool = False


@dataclass(frozen=True)
class Rules:
    """How parts are numbered."""

    series: Count = field(default_factory=lambda: Count("1", 1))
    #: Whether the numbers are drawn. Parts have to be told apart for a parts list in any case.
    is_shown: bool = True
    #: Whether sites with equal names are one part.
    merge: bool = False
    #: Whether parts keep the numbers that they had.
    keep: bool = False
    #: Whether a name such as 10 or 14a is its site's number.
    numerals_are_numbers: bool = False
    #: Whether a name such as S1 is that too, even with no plain numeral beside it.
    signs_are_numbers: bool = False


@dataclass(frozen=True, eq=False)
class Scope(Generic[Site]):
    """Sites that are counted together, and among which equal names may be merged."""

    facts: Mapping[Site, SiteFacts]
    rules: Rules = field(default_factory=Rules)
    #: Whether it counts from the start, even if other scopes use those numbers too.
    counts_alone: bool = False


@dataclass(eq=False)
class Item(Generic[Site]):
    """One part, and one row of the legend. Its `number` is empty until it has one."""

    name: Name
    #: Its sites. The first has the most languages, and so words the row.
    facts: dict[Site, SiteFacts]
    number: str = ""
    #: Whether the user gave the number, by a mark, a table or typing.
    own: bool = False

    @property
    def sites(self) -> list[Site]:
        return list(self.facts)

    @property
    def group(self) -> str:
        return self.facts[self.sites[0]].group

    @property
    def is_copy(self) -> bool:
        return all(facts.is_copy for facts in self.facts.values())

    @property
    def described(self) -> str:
        return self.name.quoted if self.name else f"site {self.facts[self.sites[0]].described}"


@dataclass(eq=False)
class Numbering(Generic[Site]):
    """Parts that are counted together.

    Which numbers will be used is known before the layout, though not which part gets which.
    """

    items: list[Item[Site]]
    #: The numbers that are still to be counted out.
    free: list[str]
    series: Count
    #: Numbers that earlier runs gave, if numbers are kept. The count goes on beyond them.
    spent: list[str]

    @property
    def widest(self) -> str:
        """What the layout leaves room for, where the user gave no number."""
        numbers = [*self.free, *(item.number for item in self.items if not item.own)]
        return max(sorted(re.sub("[0-9]", "0", n) for n in numbers), key=advance, default="0")

    def ranks(self) -> dict[Site, int]:
        """Return the place in the sequence of each site whose number is settled already.

        A counted number that stands at several sites cannot be in sequence at them all.
        """
        settled = [
            item for item in self.items if item.number and (item.own or len(item.facts) == 1)
        ]
        return ranks_of({site: item.number for item in settled for site in item.sites})

    def deal(self, in_order: Sequence[Site]) -> None:
        """Number the remaining parts in the order of these sites, and any others last."""
        places = {site: place for place, site in enumerate(in_order)}
        waiting = [item for item in self.items if not item.number]
        waiting.sort(key=lambda item: min(places.get(site, len(places)) for site in item.sites))
        for item, number in zip(waiting, self.free):
            item.number = number

    def tally(self, given: Iterable[str]) -> str:
        """Return the tally to store with each of these numbers."""
        return make_tally(self.series, [*self.spent, *given])


def ranks_of(numbers: Mapping[Site, str]) -> dict[Site, int]:
    """Return each site's place in the sequence of these numbers. Equal numbers share a place."""
    in_order = sorted(set(numbers.values()), key=natural)
    places = {number: place for place, number in enumerate(in_order)}
    return {site: places[number] for site, number in numbers.items()}


def total(items: Iterable[Item[Site]], among: Container[Site] | None = None) -> Quantity:
    """Return the quantity that is stated for these items, or else count their sites.

    With `among`, only those sites are counted.
    """
    facts = {site: one for item in items for site, one in item.facts.items()}
    count = sum(among is None or site in among for site in facts)
    return next(iter(stated_quantities(one.quantity for one in facts.values())), count)


def number_parts(
    scopes: Sequence[Scope[Site]],
    reserved: Collection[str] = (),
    in_other_figures: Collection[str] = (),
    retired: Sequence[str] = (),
) -> tuple[list[Numbering[Site]], list[str]]:
    """Return a numbering for each scope, and warnings. Scopes count on from those before them.

    No number in `reserved` is counted out, and only a scope that counts alone repeats one that is
    `in_other_figures`. `retired` has the numbers of deleted sites, and the highest in their
    tallies.
    """
    everyone = {site: facts for scope in scopes for site, facts in scope.facts.items()}
    names = names_of({site: facts.wording for site, facts in everyone.items()})
    words = {name.words for name in names.values()}
    own_numbers = {}
    for scope in scopes:
        numerals = _names_that_are_numbers(words, scope.rules)
        for site, facts in scope.facts.items():
            as_name = names[site].words if names[site].words in numerals else ""
            own_numbers[site] = facts.typed_number or facts.marked_number or as_name
    items = {one: _find_items(one.facts, names, own_numbers, one.rules.merge) for one in scopes}

    sharing = [scope for scope in scopes if scope.rules.is_shown and not scope.counts_alone]
    numberings, warnings = {}, []
    for rivals in (sharing, *([scope] for scope in scopes if scope not in sharing)):
        keepers = [item for scope in rivals if scope.rules.keep for item in items[scope]]
        remarks = _keep_numbers(keepers)
        taken = {*own_numbers.values(), *reserved, *(item.number for item in keepers)}
        taken.update(in_other_figures if rivals is sharing else ())
        for scope in rivals:
            numberings[scope] = numbering = _set_aside_numbers(scope, items[scope], taken, retired)
            taken.update(numbering.free)
            remarks += _scope_warnings(numbering, scope.rules)
        warnings += remarks if all(scope.rules.is_shown for scope in rivals) else []
    # Scopes that count alone share numbers by design, but not those that the user gave.
    own = [item for scope in scopes if scope.rules.is_shown for item in items[scope] if item.own]
    warnings += _clashes(own, any(scope.rules.merge for scope in scopes))
    return [numberings[scope] for scope in scopes], list(dict.fromkeys(warnings))


def _set_aside_numbers(
    scope: Scope[Site], items: list[Item[Site]], taken: Collection[str], retired: Sequence[str]
) -> Numbering[Site]:
    series = scope.rules.series
    spent = [*_spent_numbers(scope.facts.values()), *retired] if scope.rules.keep else []
    free = (number for number in series.after(spent) if number not in taken)
    wanted = sum(not item.number for item in items)
    return Numbering(items, list(islice(free, wanted)), series, spent)


def _names_that_are_numbers(names: Collection[str], rules: Rules) -> set[str]:
    if rules.numerals_are_numbers and (
        rules.signs_are_numbers or any(map(NUMERAL.fullmatch, names))
    ):
        return set(filter(SIGN.fullmatch, names))
    return set()


def _find_items(
    scope: Mapping[Site, SiteFacts],
    names: Mapping[Site, Name],
    own_numbers: Mapping[Site, str],
    merge: bool,
) -> list[Item[Site]]:
    """Sites are one part if they share the user's label or, when merged, their name."""
    alike: dict[Hashable, list[Site]] = {}
    for site, facts in scope.items():
        shared = (names[site], facts.group) if merge and names[site] else facts.own_label
        alike.setdefault(("alone", site) if shared is None else shared, []).append(site)
    items = []
    for members in alike.values():
        # A number that is typed on one of them is the part's, and outranks marks on the others.
        typed = [scope[site].typed_number for site in members]
        usual = next(filter(None, [*typed, *(own_numbers[site] for site in members)]), "")
        by_number: dict[str, list[Site]] = {}
        for site in sorted(members, key=lambda site: -len(scope[site].wording)):
            by_number.setdefault(own_numbers[site] or usual, []).append(site)
        items += [
            Item(names[sites[0]], {site: scope[site] for site in sites}, number, bool(number))
            for number, sites in by_number.items()
        ]
    return items


def _keep_numbers(items: list[Item[Site]]) -> list[str]:
    """Give parts the numbers that they had. Return a warning for each that has lost its number."""
    claims = {item: _claims(item) for item in items if not item.own}
    contest = [(item, number) for item in claims for number in claims[item]]
    contest.sort(key=lambda claim: natural(claim[1]))
    contest.sort(key=lambda claim: claims[claim[0]][claim[1]], reverse=True)
    contest.sort(key=lambda claim: claim[0].is_copy)
    holders: dict[str, Item[Site]] = {}
    for item, number in contest:
        holder = holders.get(number, item)
        is_same_part = item.name and holder.name == item.name and not item.is_copy
        if not item.number and (holder is item or is_same_part):
            item.number, holders[number] = number, item
    return [
        f"The number {next(iter(had))} is another part's, so {item.described} has a new one. "
        "Correct any text that cites it."
        for item, had in claims.items()
        if had and not item.number and not item.is_copy
    ]


def _claims(item: Item[Site]) -> dict[str, tuple[int, int]]:
    """Return the numbers that the item's sites had, each with the strength of its claim.

    The strength counts first the sites that still have their name, and then the renamed ones. So
    where parts are split or joined, the number stays with the name.
    """
    claims: dict[str, tuple[int, int]] = {}
    for facts in item.facts.values():
        if facts.last_number:
            unchanged, renamed = claims.get(facts.last_number, (0, 0))
            same = facts.last_name == str(item.name)
            claims[facts.last_number] = unchanged + same, renamed + (not same)
    return claims


def _spent_numbers(sites: Iterable[SiteFacts]) -> list[str]:
    """Return the numbers of these sites, and the highest that were ever given with them."""
    return [number for site in sites for number in (site.last_number, *highest_in(site.tally))]


def _scope_warnings(numbering: Numbering[Site], rules: Rules) -> Iterator[str]:
    yield from _clashes(numbering.items, rules.merge)
    yield from _not_restarted(numbering.items, rules.series)
    yield from _two_quantities(numbering.items)


def _clashes(items: list[Item[Site]], merge: bool) -> Iterator[str]:
    by_number: dict[str, Item[Site]] = {}
    by_name: dict[tuple[Name, str], Item[Site]] = {}
    for item in (item for item in items if item.number):
        first = by_number.setdefault(item.number, item)
        both_named = first.name and item.name
        if first.name != item.name if both_named else first.own != item.own:
            yield (
                f"Two different parts have the number {item.number}: {first.described} and "
                f"{item.described}. Give one of them another."
            )
        first = by_name.setdefault((item.name, item.group), item)
        if merge and item.name and first.number != item.number:
            yield (
                f"The part {item.described} has two numbers, {first.number} and {item.number}. "
                "Give it one, or give the two parts different names."
            )


def _not_restarted(items: list[Item[Site]], series: Count) -> Iterator[str]:
    kept = [item for item in items if item.number and not item.own]
    tallies = [facts.tally for item in kept for facts in item.facts.values() if facts.last_number]
    if not all(was_counted_by(tally, series) for tally in tallies):
        yield (
            f"The numbers were kept, so only new parts count from {series.start} in steps of "
            f"{series.step}. To renumber all, draw once with the order set to clockwise, and then "
            "set it to keep again."
        )


def _two_quantities(items: list[Item[Site]]) -> Iterator[str]:
    for item in items:
        stated = stated_quantities(facts.quantity for facts in item.facts.values())
        if len(stated) > 1:
            yield (
                f"The part {item.described} has the quantities {quoted(str(stated[0]))} and "
                f"{quoted(str(stated[1]))}, and the first is listed. Give each site the total."
            )
