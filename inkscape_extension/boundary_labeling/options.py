"""Every option, declared once.

The command's flags, its `--help` and the tables in docs/command-line.md are built from these
declarations, and a test holds the dialog to them. The checks import what they need themselves, so
that the command can read its arguments and start a renderer before numpy is loaded.
"""

from __future__ import annotations

import codecs
import functools
import math
import os
import re
import shlex
from collections.abc import Callable, Iterable
from dataclasses import Field, dataclass, field, fields
from typing import TYPE_CHECKING, Any, Literal

from .errors import OptionError

if TYPE_CHECKING:
    from bl_engine.model import Side

AUTO = "auto"
#: As a colour, this follows the text colour of the web page that shows the figure.
CURRENT_COLOR = "currentColor"

#: The headings that `--help` and the manual sort the options under, in order.
TASKS = {
    "look": "Choose a look",
    "sites": "Say what to label",
    "place": "Place the labels",
    "text": "Style the text",
    "numbers": "Number the parts",
    "lines": "Style the leaders",
    "extras": "Write more files",
    "search": "Control the search",
}

#: A preset's options count as given, so patent lines stay black on any paper.
PRESETS: dict[str, dict[str, Any]] = {
    "none": {},
    "atlas": {"leaders": "straight", "labels": "text", "turn": "never", "wrap": 28, "tip": "dot"},
    "technical": {
        "leaders": "straight",
        "labels": "balloons",
        "legend": True,
        "merge": True,
        "order": "keep",
        "tip": "dot",
    },
    "patent": {
        "leaders": "straight",
        "labels": "numbers",
        "merge": True,
        "order": "keep",
        "start": "10",
        "step": 2,
        "color": "#000000",
        "text_color": "#000000",
        "halo": False,
    },
    "screenshot": {
        "leaders": "auto",
        "labels": "text",
        "box": True,
        "tip": "arrow",
        "turn": "never",
    },
}


def px(length: str | float) -> float | None:
    """Return a length option in px, or None if it is left to the program."""
    from .svg import values

    text = str(length).strip()
    return None if text.lower() in ("", AUTO) else values.length(text.replace(",", "."))


def side_list(text: str) -> tuple[Side, ...]:
    """Read the option `sides`. The result is empty for `auto`."""
    from bl_engine import SIDES

    names = re.findall(r"[^\s,]+", text.lower())
    if names != [AUTO] and not (names and set(names) <= set(SIDES)):
        raise ValueError(f"use auto, or some of {','.join(SIDES)}")
    return tuple(side for side in SIDES if side in names)


def _require(holds: Callable[[Any], object], way_out: str) -> Callable[[Any], None]:
    def check(value: object) -> None:
        if not holds(value):
            raise ValueError(way_out)

    return check


def _same_file(one: str | os.PathLike[str], other: str | os.PathLike[str]) -> bool:
    return os.path.realpath(one) == os.path.realpath(other)


def _known_encoding(name: str) -> bool:
    try:
        return name == AUTO or isinstance(codecs.decode(b"", name), str)
    except (LookupError, TypeError):
        return False


def _is_between(length: str | float, least: float, most: float) -> bool:
    try:
        return (size := px(length)) is None or least <= size <= most
    except ValueError:
        return False


def _is_color(text: str) -> bool:
    from .callouts.colors import is_color

    return text == AUTO or text.lower() == CURRENT_COLOR.lower() or is_color(text)


_CLEARANCE = _require(
    lambda v: _is_between(v, 0, math.inf), "use a length of 0 or more, such as 1mm or 3pt"
)
_SIZE = _require(lambda v: _is_between(v, 1e-3, 1e5), "use a positive length, such as 3mm or 9pt")
_COLOR = _require(
    lambda v: _is_color(str(v)),
    f"use a colour such as #c00 or navy, or {CURRENT_COLOR}, or auto",
)
_FONT = _require(lambda v: re.fullmatch(r"[^;{}<>\\\x00-\x1f]+", v), "name a font family")
_START = _require(
    lambda v: re.fullmatch(r"[0-9]{1,9}|[A-Z]{1,3}|[a-z]{1,3}", str(v)),
    "use a whole number, such as 100, or a letter",
)
_SECONDS = _require(lambda v: v is None or 0 < v < math.inf, "use a positive number of seconds")


def _option(default: Any, task: str, text: str, *choices: str, **more: Any) -> Any:
    """Declare an option. `task` is a key of TASKS, and `text` explains it to the user.

    `more` may hold `check`, which raises ValueError for a bad value; `type`, which reads the value
    from text; `value`, its name in `--help`; `first=True` to list it first under its task; and
    `stored=False` if it is for one run only.
    """
    about = {"task": task, "help": text, "choices": choices, "stored": True, **more}
    return field(default=default, metadata=about)


@dataclass(frozen=True)
class Options:
    """How to label a figure. Each field is a flag of `boundary-label run`, with `_` for `-`.

    Pass them by keyword. A length is `2mm`, `3pt`, `4px`, a number of px, or `auto`. A bad value
    raises `InputError`.

    An option that you pass counts as `given`, even at its default value. It then wins over the
    preset, over the options stored in a figure, and over automatic colours.

    >>> Options(preset="technical", legend=False).given
    {'legend': False, 'preset': 'technical'}
    """

    # Callers may pass options by position, so the order is fixed, and new options go last.
    leaders: Literal["auto", "po", "opo", "straight", "diagonal"] = _option(
        AUTO,
        "lines",
        "The shape of the leaders. `auto` draws right angles, with as few bends as it can. "
        "`straight` runs at any angle. `diagonal` starts at 45 degrees. For right angles, `po` "
        "allows one bend in a leader, and `opo` two.",
        *(AUTO, "po", "opo", "straight", "diagonal"),
    )
    minimize: Literal["length", "bends", "clutter"] = _option(
        "length",
        "search",
        "What to keep small: the leaders' `length`, their `bends`, or `clutter`, which also counts "
        "the artwork that they cross.",
        *("length", "bends", "clutter"),
    )
    solver: Literal["auto", "two-sided", "outerstring"] = _option(
        AUTO,
        "search",
        "Use the `two-sided` or the `outerstring` algorithm. Both need marked ports.",
        *(AUTO, "two-sided", "outerstring"),
    )
    gap: str | float = _option(
        AUTO,
        "search",
        "The free space beside each leader. The default gap is reduced where leaders would not "
        "otherwise fit.",
        check=_CLEARANCE,
        value="LENGTH",
    )
    sides: str = _option(
        AUTO,
        "place",
        "The sides that may have labels: some of `left,right,top,bottom`.",
        check=side_list,
        value="SIDES",
    )
    allow_partial: bool = _option(
        False, "place", "If not all labels fit, draw as many as possible and name the rest."
    )
    time_limit: float | None = _option(
        None,
        "search",
        "Stop searching after this time. Results may then differ from run to run.",
        check=_SECONDS,
        type=float,
        value="SECONDS",
    )
    labels: Literal["text", "numbers", "balloons", "none"] = _option(
        "text",
        "numbers",
        "What a label shows: its `text`, `numbers`, `balloons` (numbers in circles), or `none`.",
        *("text", "numbers", "balloons", "none"),
    )
    order: Literal["clockwise", "given", "keep"] = _option(
        "clockwise",
        "numbers",
        "Count `clockwise` (or down the columns), count in the `given` order of the sites, or "
        "`keep` the present numbers and add new ones.",
        *("clockwise", "given", "keep"),
    )
    legend: bool = _option(False, "numbers", "List each number with its name, next to the figure.")
    font: str = _option(
        "Arial, Helvetica, sans-serif", "text", "The font family.", check=_FONT, value="FAMILY"
    )
    font_size: str | float = _option(
        AUTO,
        "text",
        "The size of the text. By default it matches your own labels, or suits the figure.",
        check=_SIZE,
        value="LENGTH",
    )
    text_color: str = _option(
        "#1a1a1a", "text", "The colour of the text.", check=_COLOR, value="COLOR"
    )
    wrap: int = _option(
        40,
        "text",
        "Break lines that have more characters than this. 0 never breaks a line.",
        check=_require(lambda v: v >= 0, "use 0 or more"),
        type=int,
        value="N",
    )
    turn: Literal["auto", "never", "always"] = _option(
        AUTO,
        "text",
        "Rotate top and bottom labels by 90 degrees: `never`, `always`, or `auto`, which rotates "
        "them only if they do not fit otherwise.",
        *(AUTO, "never", "always"),
    )
    estimate_text: bool = _option(
        False,
        "search",
        "Estimate the size of each text, and do not start Inkscape. The layout then does not "
        "depend on the installed fonts.",
    )
    color: str = _option(
        "#333333", "lines", "The colour of the leaders.", check=_COLOR, value="COLOR"
    )
    site_color: bool = _option(False, "lines", "Give each leader the colour of its site.")
    line_width: str | float = _option(
        AUTO, "lines", "The width of the leaders.", check=_SIZE, value="LENGTH"
    )
    dashes: Literal["solid", "dashed", "dotted"] = _option(
        "solid", "lines", "Draw `solid`, `dashed` or `dotted` lines.", "solid", "dashed", "dotted"
    )
    tip: Literal["none", "dot", "arrow"] = _option(
        "none",
        "lines",
        "The mark where a leader meets its site: `none`, a `dot` or an `arrow`.",
        *("none", "dot", "arrow"),
    )
    halo: bool = _option(
        False,
        "lines",
        "Outline every leader in a contrasting colour. By default, only stretches that are hard "
        "to see are outlined.",
    )
    rounded: bool = _option(False, "lines", "Round the bends.")
    hide_guides: bool = _option(False, "place", "Hide the frames and ports that you marked.")
    keep_page: bool = _option(False, "place", "Never make the page larger.")
    points: str | os.PathLike[str] | None = _option(  # noqa: RUF009
        None,
        "sites",
        "A table of sites and their labels. `{stem}.csv` reads one table beside each input.",
        value="CSV",
        stored=False,
    )
    encoding: str = _option(
        AUTO,
        "sites",
        "The text encoding of the table, such as `cp1251`.",
        check=_require(_known_encoding, "name an encoding, such as cp1251"),
        value="NAME",
        stored=False,
    )
    sites: str | None = _option(
        None, "sites", "Label these objects.", value="SELECTOR", stored=False
    )
    ports: str | None = _option(
        None,
        "place",
        "Put the labels at these points on the frame.",
        value="SELECTOR",
        stored=False,
    )
    obstacles: str | None = _option(
        None, "place", "Keep the leaders off these objects.", value="SELECTOR", stored=False
    )
    frame: str | None = _option(
        None, "place", "Put the labels around this rectangle.", value="SELECTOR", stored=False
    )
    preset: Literal["none", "atlas", "technical", "patent", "screenshot"] = _option(
        "none",
        "look",
        "A finished look: `atlas` (names on straight leaders), `technical` (balloons and a parts "
        "list), `patent` (black numerals) or `screenshot` (boxed names and arrows). Other options "
        "change it.",
        *PRESETS,
        first=True,
    )
    fresh: bool = _option(
        False,
        "look",
        "Start again: ignore the options stored in the figure, and where its labels were.",
        stored=False,
    )
    place: Literal["auto", "outline", "frame", "columns", "rows", "ring"] = _option(
        AUTO,
        "place",
        "Where the labels go: in `columns` at the sides, in `rows` above and below, in a `ring`, "
        "along the artwork's `outline`, or around a rectangular `frame`. `auto` chooses what suits "
        "the figure.",
        *(AUTO, "outline", "frame", "columns", "rows", "ring"),
        first=True,
    )
    start: str | int = _option(
        "1", "numbers", "The first number or letter.", check=_START, value="NUMBER|LETTER"
    )
    step: int = _option(
        1,
        "numbers",
        "The step from one number to the next.",
        check=_require(lambda v: isinstance(v, int) and 0 < v <= 10**6, "use 1 to 1000000"),
        type=int,
        value="N",
    )
    merge: bool = _option(
        False,
        "numbers",
        "Treat sites with the same name as one part. They get the same number. Their leaders join "
        "at one label where that looks good, and otherwise the label is repeated.",
    )
    site_text_color: bool = _option(False, "text", "Give each label the colour of its site.")
    parts_list: str | os.PathLike[str] | None = _option(  # noqa: RUF009
        None,
        "extras",
        "Write a table with the number, name and quantity of each part, for all inputs.",
        value="CSV",
        stored=False,
    )
    within: str | None = _option(
        None,
        "place",
        "Keep labels and leaders inside this rectangle. The text wraps or shrinks to fit.",
        value="SELECTOR",
        stored=False,
    )
    box: bool = _option(
        False, "text", "Put each label in a filled box, so that it can lie on a picture."
    )
    worksheet: str | os.PathLike[str] | None = _option(  # noqa: RUF009
        None,
        "extras",
        "Also write a question sheet: the same leaders, with lines to write on and no answers. "
        "For several inputs, use `{stem}` in the name.",
        value="FILE",
        stored=False,
    )
    links: bool = _option(
        False,
        "sites",
        "Read the pictures that the figure links to, if they are in its folder or below.",
        stored=False,
    )
    another_layout: bool = _option(
        False, "place", "Change a labelled figure to its next good layout.", stored=False
    )

    #: The names of the options that were passed. This is a field so that every kind of copy keeps
    #: it: `dataclasses.replace` and `asdict` pass on all options, chosen or not.
    _given: Iterable[str] | None = field(default=None, repr=False, compare=False)

    def __new__(cls, *in_order: object, **named: object) -> Options:
        self = super().__new__(cls)
        if "__dataclass_fields__" in vars(cls):
            # A subclass that is a dataclass has its own __init__, which never calls ours.
            _note_passed(self, in_order, named)
        return self

    def __post_init__(self) -> None:
        passed = vars(self).pop("_passed", ())
        chosen = {*(passed if self._given is None else self._given), *self._changed()}
        vars(self)["_given"] = tuple(name for name in DECLARED if name in chosen)
        for name, option in DECLARED.items():
            value, choices = getattr(self, name), option.metadata["choices"]
            try:
                if choices and value not in choices:
                    raise ValueError(f"use one of {', '.join(choices)}")
                option.metadata.get("check", str)(value)
            except (ValueError, TypeError) as error:
                raise OptionError(name, value, str(error)) from None
        for name in ("parts_list", "worksheet"):
            target = getattr(self, name)
            if self.points and target and _same_file(self.points, target):
                raise OptionError(name, target, "it would overwrite the table of points")

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Read a pickle. One from release 1.0.0 does not say which options were passed."""
        vars(self).update(state)
        vars(self)["_given"] = tuple(self.given)

    def _changed(self) -> list[str]:
        return [name for name, option in DECLARED.items() if getattr(self, name) != option.default]

    @property
    def given(self) -> dict[str, Any]:
        """The options that were passed, or that differ from their defaults, by name."""
        chosen = {*(self._given or ()), *self._changed()}
        return {name: getattr(self, name) for name in DECLARED if name in chosen}

    def over(self, stored: Options) -> Options:
        """Return these options, with the stored ones that neither they nor their preset set."""
        if self.fresh:
            return self
        kept = stored.given
        if "preset" in self.given and self.preset != stored.preset:
            kept = {name: kept[name] for name in kept if name not in PRESETS[self.preset]}
        return Options(**{**kept, **self.given})

    def settled(self) -> Options:
        """Fill in the preset's options. An `auto` colour becomes one that was not given."""
        chosen = {**PRESETS[self.preset], **self.given}
        for name in ("color", "text_color"):
            if chosen.get(name) == AUTO:
                del chosen[name]
            elif chosen.get(name, "").lower() == CURRENT_COLOR.lower():
                chosen[name] = CURRENT_COLOR
        return Options(**chosen)

    @property
    def numbered(self) -> bool:
        """Whether the labels show numbers, plain or in balloons."""
        return self.labels in ("numbers", "balloons")


#: The declaration of every option, by name, in the order of the arguments.
DECLARED = {option.name: option for option in fields(Options) if "help" in option.metadata}
#: The options that a labelled figure remembers. The others are for one run.
STORED = {name: option for name, option in DECLARED.items() if option.metadata["stored"]}


def _note_passed(options: Options, in_order: tuple[object, ...], named: Iterable[str]) -> None:
    """Leave the names of the arguments where `__post_init__` takes them from."""
    if passed := [*list(DECLARED)[: len(in_order)], *named]:
        vars(options)["_passed"] = passed


def _noting_passed(generated_init: Callable[..., None]) -> Callable[..., None]:
    """Let a subclass give options through `super().__init__`, which `__new__` does not see."""

    @functools.wraps(generated_init)
    def init(self: Options, *in_order: object, **named: object) -> None:
        _note_passed(self, in_order, named)
        generated_init(self, *in_order, **named)

    return init


Options.__init__ = _noting_passed(Options.__init__)  # type: ignore[method-assign]


def flag(option: Field[Any]) -> str:
    """Return the option's name on the command line."""
    return "--" + option.name.replace("_", "-")


def as_flags(options: Options) -> str:
    """Return the given options as they are typed on the command line.

    >>> as_flags(Options(font="Fira Sans", legend=True, halo=False))
    "--legend --font 'Fira Sans' --no-halo"
    """
    words = []
    for name, value in options.given.items():
        word = flag(DECLARED[name])
        if isinstance(value, bool):
            words.append(word if value else word.replace("--", "--no-"))
        else:
            words += [word, str(value)]
    return shlex.join(words)
