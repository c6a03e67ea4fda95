"""The drawing's sites, as the values that `callouts.numbering` works on."""

from __future__ import annotations

from ..callouts import numbering
from ..callouts.counting import Count, highest_in
from ..callouts.numbering import Rules, SiteFacts, number_parts
from ..options import Options
from ..store import numbers, sites
from .existing import Existing
from .figure import Marker

Item = numbering.Item[Marker]
Numbering = numbering.Numbering[Marker]


def numberings(existing: Existing, scopes: list[list[Marker]], options: Options) -> list[Numbering]:
    """Return a numbering for each list of sites. Warnings go to `existing`."""
    gone = [numbers.of_label(old.element) for old in existing.retired]
    rules = Rules(
        Count(str(options.start), options.step),
        merge=options.merge,
        keep=options.order == "keep",
        # A legend explains any name, unless the numbers are cited in a text.
        numerals_are_numbers=options.numbered and (options.order == "keep" or not options.legend),
        signs_are_numbers=options.preset == "patent",
        reserved=existing.edits.numbers | existing.reserved_numbers,
        retired=[n for record in gone for n in (record.number, *highest_in(record.tally))],
    )
    facts = [{site: _facts(existing, site) for site in scope} for scope in scopes]
    found, warnings = number_parts(facts, rules)
    if options.numbered:
        existing.warnings += warnings
    return found


def _facts(existing: Existing, site: Marker) -> SiteFacts:
    last = existing.last_number(site)
    return SiteFacts(
        existing.wording(site),
        described=site.name,
        group=site.group,
        typed_number=existing.typed_number(site),
        marked_number=site.number,
        quantity=sites.quantity(site.element),
        own_label=existing.own_label(site),
        last_number=last.number,
        last_name=last.given_to or "",
        tally=last.tally,
    )
