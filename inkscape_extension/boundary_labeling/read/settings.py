"""The options that each figure is drawn with, and what it keeps of its last layout."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

from bl_engine.model import Scheme

from ..notices import Notice
from ..options import AUTO, STORED, Options, px
from ..phrases import listed, quoted
from ..store import callouts, output
from ..store import options as stored_options
from ..svg.document import Document
from .figure import Figure, Marker
from .look import Look
from .origins import Origin

#: A change to any other option lays the figure out anew.
_COSMETIC = {
    *("color", "site_color", "text_color", "site_text_color", "dashes", "tip", "halo", "rounded"),
    *("hide_guides", "estimate_text", "time_limit", "order", "start", "step", "legend", "preset"),
}
#: A change to one of these chooses the scheme anew too.
_OF_THE_SCHEME = {"place", "sides", "leaders"}


@dataclass(frozen=True)
class Request:
    """The options of one run."""

    options: Options
    #: Whether they are all that counts. If not, they change those that a figure has stored.
    exact: bool = False

    def over(self, stored: Options) -> Options:
        given = self.options if self.exact else self.options.over(stored)
        if given.another_layout and given.place != AUTO:
            return Options(**{name: v for name, v in given.given.items() if name != "place"})
        return given


@dataclass(frozen=True)
class Settings:
    """One figure's options, before and after this run."""

    stored: Options
    given: Options
    #: Where most of its sites come from.
    origin: Origin | None
    #: The names of stored options that are not understood.
    unknown: tuple[str, ...] = ()

    @property
    def changed(self) -> set[str]:
        """The names of the options that this run changes."""
        before, now, spell = self.stored.settled(), self.given.settled(), stored_options.spell
        return {
            name for name in STORED if spell(getattr(before, name)) != spell(getattr(now, name))
        }

    @property
    def is_the_same(self) -> bool:
        """Whether this run asks for nothing new."""
        same = stored_options.encode(self.stored) == stored_options.encode(self.given)
        return same and not (self.given.fresh or self.given.another_layout)

    @property
    def keeps_layout(self) -> bool:
        return not (self.given.fresh or self.changed - _COSMETIC)

    @property
    def last_place(self) -> Scheme | None:
        """The scheme that the figure had, unless this run is to choose one afresh."""
        if self.origin is None or self.given.fresh:
            return None
        is_kept = self.given.another_layout or not self.changed & _OF_THE_SCHEME
        return self.origin.figure.place if is_kept else None

    @property
    def last_places(self) -> tuple[Scheme, ...]:
        """The schemes that were found good for it, best first."""
        return self.origin.figure.places if self.origin and self.last_place else ()

    @property
    def keeps_numbers(self) -> bool:
        """Numbers that were kept outlast a spell as text labels, unless an order is chosen."""
        before, now = self.stored.settled(), self.given.settled()
        if now.numbered or "order" in now.given:
            return now.order == "keep"
        return before.order == "keep" or not before.numbered


def file_options(document: Document) -> tuple[Options, list[str]]:
    """Return the options that a new figure starts with, and the names of any unknown ones."""
    for layer in output.layers(document):
        if output.OPTIONS in layer.attrib:
            return output.options_of(layer)
    for record in filter(None, map(callouts.read, callouts.holders(document.root))):
        return stored_options.decode(record.figure.options)
    return Options(), []


def settings_of(
    figure: Figure,
    origins: Mapping[Marker, Origin],
    of_file: tuple[Options, list[str]],
    request: Request,
) -> Settings:
    votes = Counter(origins[site] for site in figure.sites if site in origins)
    origin = max(votes, key=lambda one: (one.group is not None, votes[one]), default=None)
    copied = next((site.record for site in figure.sites if site.record), None)
    if origin and origin.group is not None:
        stored, unknown = output.options_of(origin.group)
    elif record := origin.figure if origin else copied and copied.figure:
        stored, unknown = stored_options.decode(record.options)
    else:
        stored, unknown = of_file
    return Settings(stored, request.over(stored), origin, tuple(unknown))


def with_travelled_size(
    settings: Mapping[Figure, Settings],
    looks: Mapping[Figure, Look],
    has_own_label: Callable[[Marker], object],
) -> tuple[dict[Figure, Settings], dict[Figure, Look]]:
    """Type is sized by its page. A figure that was pasted onto another page keeps its own size.

    That size becomes one of the figure's options, so that it lasts and can be changed.
    """
    new_settings, new_looks = dict(settings), dict(looks)
    for figure, own in settings.items():
        origin, look = own.origin, looks[figure]
        is_pasted = origin is not None and origin.group is None and own.keeps_layout
        is_automatic = px(own.given.font_size) is None and not figure.within
        is_automatic = is_automatic and not any(map(has_own_label, figure.sites))
        if (
            origin
            and is_pasted
            and is_automatic
            and not math.isclose(look.em, origin.em, rel_tol=0.01)
        ):
            size = f"{origin.em / look.px:.6g}px"
            stored, given = (Options(font_size=size).over(one) for one in (own.stored, own.given))
            new_settings[figure] = replace(own, stored=stored, given=given)
            figure.options = given.settled()
            new_looks[figure] = replace(look, options=figure.options, em=origin.em)
    return new_settings, new_looks


def unknown_warnings(settings: Mapping[Figure, Settings]) -> list[str]:
    names = list(dict.fromkeys(quoted(name) for one in settings.values() for name in one.unknown))
    many = f"settings {listed(names)} are not understood, and were"
    what = many if len(names) > 1 else f"setting {listed(names)} is not understood, and was"
    return [Notice(f"The figure's stored {what} dropped.")] if names else []
