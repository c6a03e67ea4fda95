"""Options keep their meaning through every way in which a program makes or copies them."""

import copy
import json
import pickle
from dataclasses import asdict, astuple, dataclass, replace

import pytest

from boundary_labeling import InputError, Options, label
from figures import THREE, by_class, svg

CHOSEN = {"labels": "numbers", "legend": False, "estimate_text": True, "preset": "technical"}
COPIES = {
    "replace": replace,
    "asdict": lambda options: Options(**asdict(options)),
    "astuple": lambda options: Options(*astuple(options)),
    "json": lambda options: Options(**json.loads(json.dumps(vars(options)))),
    "pickle": lambda options: pickle.loads(pickle.dumps(options)),
    "deepcopy": copy.deepcopy,
}


@pytest.mark.parametrize("way", COPIES)
def test_a_copy_is_equal_and_gives_the_same_options(way):
    original = Options(**CHOSEN)
    made = COPIES[way](original)
    assert (made, hash(made), made.given) == (original, hash(original), CHOSEN)


class House(Options):
    def __init__(self, department="manuals"):
        super().__init__(**CHOSEN)


@dataclass(frozen=True)
class Checked(Options):
    labels: str = "numbers"
    department: str = "manuals"

    def __post_init__(self):
        super().__post_init__()
        assert self.department


@pytest.mark.parametrize(
    "options",
    [
        House(),
        House("sales"),
        replace(Checked(legend=False, preset="technical"), estimate_text=True),
    ],
    ids=["plain", "with an argument", "dataclass"],
)
def test_the_options_of_a_subclass_are_used(options):
    assert options.given == CHOSEN
    done = label(svg(THREE), options).svg
    assert len(by_class(done, "bl-number")) == 3
    assert not by_class(done, "bl-entry") and not by_class(done, "bl-balloon")


@pytest.mark.parametrize(
    "state, given",
    [
        ({"labels": "numbers", "halo": False}, {"labels": "numbers"}),
        ({"halo": False, "_given": frozenset({"halo"})}, {"halo": False}),
    ],
    ids=["1.0.0", "1.1.0"],
)
def test_the_options_in_an_old_pickle_are_used(state, given):
    old = object.__new__(Options)
    vars(old).update(state)
    loaded = pickle.loads(pickle.dumps(old))
    assert loaded.given == replace(loaded).given == loaded.settled().given == given


def test_the_first_argument_of_an_error_is_its_message():
    with pytest.raises(InputError, match="--gap is 'x'") as caught:
        Options(gap="x")
    assert caught.value.args == (str(caught.value),)
    assert str(pickle.loads(pickle.dumps(caught.value))) == str(caught.value)


def test_current_color_has_one_spelling():
    assert Options(color="CURRENTCOLOR").settled().color == "currentColor"


def test_a_worksheet_does_not_overwrite_the_table():
    with pytest.raises(InputError, match="overwrite the table"):
        Options(points="a.csv", worksheet="./a.csv")
