"""The drawing's sites, as the values that `callouts.numbering` works on."""

from __future__ import annotations

from .. import marks
from ..callouts import numbering
from ..callouts.counting import Count
from ..callouts.numbering import Rules, SiteFacts, number_parts
from ..options import Options
from ..read.figure import Marker
from .counting import TALLY, highest_given
from .existing import Existing
from .quantity import QUANTITY

Item = numbering.Item[Marker]
Numbering = numbering.Numbering[Marker]


def numberings(existing: Existing, scopes: list[list[Marker]], options: Options) -> list[Numbering]:
    """Return a numbering for each list of sites. Warnings go to `existing`."""
    gone = [known.element for known in existing.retired]
    rules = Rules(
        Count(str(options.start), options.step),
        merge=options.merge,
        keep=options.order == "keep",
        # A legend explains any name, unless the numbers are cited in a text.
        numerals_are_numbers=options.numbered and (options.order == "keep" or not options.legend),
        signs_are_numbers=options.preset == "patent",
        reserved=existing.edits.numbers,
        retired=[n for label in gone for n in (marks.stored_text(label), *highest_given(label))],
    )
    facts = [{site: _facts(existing, site) for site in sites} for sites in scopes]
    found, warnings = number_parts(facts, rules)
    if options.numbered:
        existing.warnings += warnings
    return found


def _facts(existing: Existing, site: Marker) -> SiteFacts:
    return SiteFacts(
        existing.wording(site),
        described=site.name,
        group=site.group,
        typed_number=existing.typed_number(site),
        marked_number=site.number,
        quantity=site.element.get(QUANTITY, ""),
        own_label=existing.own_label(site),
        last_number=existing.last_number(site),
        last_name=existing.last_name(site),
        tally=existing.number_record(site).get(TALLY, ""),
    )
