"""What 1.0.0 and 1.1.0 made public. Later releases may add to each list, and keep all of it."""

import inspect
import json
import pickle
from dataclasses import asdict, fields

import numpy as np
import pytest
from lxml import etree

import bl_engine
import boundary_labeling
from bl_engine import Frame, Leader, Port, Problem, Site, solve
from boundary_labeling import InputError, Options, label
from boundary_labeling.audit import check
from boundary_labeling.cli import main
from boundary_labeling.cli.commands import build_parser
from figures import FRAME, ROOT, THREE, port, svg

NAMES = {
    bl_engine: (
        "SIDES Artwork Frame Heading Leader Obstacle Port Problem ProblemError Site Solution "
        "lower_bound solve"
    ),
    boundary_labeling: "InputError Options Report Result label redraw",
}
OPTIONS = (
    "leaders='auto' minimize='length' solver='auto' gap='auto' sides='auto' allow_partial=False "
    "time_limit=None labels='text' order='clockwise' legend=False font font_size='auto' "
    "text_color='#1a1a1a' wrap=40 turn='auto' estimate_text=False color='#333333' site_color=False "
    "line_width='auto' dashes='solid' tip='none' halo=False rounded=False hide_guides=False "
    "keep_page=False points=None encoding='auto' sites=None ports=None obstacles=None frame=None "
    "preset='none' fresh=False place='auto' start step merge=False site_text_color=False "
    "parts_list=None"
)
REPORT = (
    "status sites=0 labelled=0 length=None bends=None lower_bound=None solver='' "
    "solve_seconds=0.0 warnings=() message='' unlabelled=() gap=None"
)
#: Arguments in order, with the defaults that are one word long.
SIGNATURES = {
    bl_engine.Frame: "left top right bottom",
    bl_engine.Site: "x y name='' port=None sides label=None radius=0.0 spots=() wraps=() pinned=None previous=None prefers=None fork='' may_repeat=False group=''",
    bl_engine.Artwork: "box pixels ink=None texts=()",
    bl_engine.Heading: "group side box sites",
    bl_engine.Port: "side position end=None shared=False name=''",
    bl_engine.Obstacle: "rings=() lines=() name='' fill_rule='evenodd' parts=()",
    bl_engine.Problem: (
        "frame sites ports=() obstacles=() leaders='auto' minimize='length' solver='auto' gap=0.0 "
        "soft_gap=False turn_labels=False allow_partial=False effort=1.0 time_limit=None "
        "place=None sides=() fitted=False artwork=None page=None keep_page=False em=None "
        "line_width=0.0 round_labels=False headings=None"
    ),
    bl_engine.Leader: "site port side points label=None turned=False wrap=0 joins=None clutter=0.0",
    bl_engine.Solution: "status leaders=() unlabelled=() lower_bound=None solver='' warnings=() message='' frame=None gap=None headings=()",
    bl_engine.solve: "problem",
    bl_engine.lower_bound: "problem",
    boundary_labeling.Report: REPORT,
    boundary_labeling.Result: "svg report parts=() merged=False",
    boundary_labeling.redraw: "svg changes file=''",
    boundary_labeling.label: "svg options=None",
    check: "svg estimate_text=False",
    main: "argv=None",
}
PROPERTIES = {
    bl_engine.Frame: "width height",
    bl_engine.Leader: "length bends",
    bl_engine.Solution: "length bends",
    boundary_labeling.Options: "numbered given",
}

CHOICES = {
    "leaders": "auto po opo straight diagonal",
    "preset": "none atlas technical patent",
    "place": "auto outline frame",
    "minimize": "length bends clutter",
    "solver": "auto two-sided outerstring",
    "sides": (
        "auto left,right top,bottom left,right,top,bottom left right top bottom left,top "
        "right,top left,bottom right,bottom left,right,top left,right,bottom"
    ),
    "labels": "text numbers balloons none",
    "order": "clockwise given keep",
    "turn": "auto never always",
    "dashes": "solid dashed dotted",
    "tip": "none dot arrow",
}
SWITCHES = (
    "allow-partial legend estimate-text site-color halo rounded hide-guides keep-page fresh merge "
    "site-text-color"
)
VALUES = (
    "gap=2mm time-limit=1.5 font=serif font-size=9pt text-color=#123456 wrap=20 color=#654321 "
    "line-width=1 points=a.csv encoding=utf-8 sites=.a ports=.b obstacles=.c frame=#d "
    "start=10 step=5 parts-list=b.csv"
)
LINES = (
    "run a.svg b.svg -o out --jobs 2 --report -",
    "run a.svg --output b.svg",
    "run a.svg --in-place",
    "check a.svg b.svg --estimate-text",
    "check a.svg --preset patent",
    "edit a.svg group #a --value Head",
    "edit a.svg remove -o b.svg",
    "edit a.svg remove --output b.svg",
    "edit a.svg remove --in-place",
)

MARKS = "sites whole-sites ports sliding-ports obstacles frame unmark"
IMPORTS = "typed texts bind callouts"
JOINS = "fork split group number"
PINS = "pin unpin left right top bottom"
#: Each dialog's parameters, and the choices of those that have any.
DIALOGS = {
    "draw": {
        **CHOICES,
        **dict.fromkeys(SWITCHES.replace("-", "_").split(), "true false"),
        **dict.fromkeys("gap font font_size text_color wrap color line_width".split(), ""),
        **dict.fromkeys("points encoding time_limit start step parts_list use_tabs".split(), ""),
        **dict.fromkeys(("color_use", "text_color_use"), "same picked auto"),
        "tab": "",
    },
    "mark": {"action": MARKS},
    "sites": {"action": IMPORTS},
    "pin": {"action": PINS},
    "join": {"action": JOINS, "value": ""},
    **{name: {} for name in ("remove", "delete", "redraw", "typed")},
}


def parsed(line):
    return build_parser().parse_args(line.split())


def test_names():
    for module, names in NAMES.items():
        assert set(names.split()) <= set(module.__all__) <= set(vars(module))
    for owner, names in PROPERTIES.items():
        assert all(isinstance(getattr(owner, name), property) for name in names.split())
    assert bl_engine.SIDES == ("left", "right", "top", "bottom")
    assert issubclass(bl_engine.ProblemError, ValueError)
    assert issubclass(boundary_labeling.InputError, ValueError)


@pytest.mark.parametrize("public", SIGNATURES, ids=lambda public: public.__name__)
def test_arguments_keep_their_order_and_defaults(public):
    released, now = SIGNATURES[public].split(), list(inspect.signature(public).parameters.values())
    assert released == [
        f"{new.name}={new.default!r}" if "=" in old else new.name for old, new in zip(released, now)
    ]
    assert all(new.kind is new.POSITIONAL_OR_KEYWORD for new in now[: len(released)])
    assert all(new.default is not new.empty for new in now[len(released) :])


def test_options_keep_their_order_and_defaults():
    usual = boundary_labeling.Options()
    for old in OPTIONS.split():
        name = old.split("=")[0]
        assert old in (name, f"{name}={getattr(usual, name)!r}")
    names = [old.split("=")[0] for old in OPTIONS.split()]
    assert [field.name for field in fields(usual)][: len(names)] == names
    in_order = boundary_labeling.Options(
        *(getattr(usual, name) for name in names[: names.index("frame")]), "#box"
    )
    assert in_order.frame == "#box"


def test_flags_and_their_choices():
    for line in LINES:
        assert parsed(line).command == line.split()[0]
    for name in SWITCHES.split():
        assert getattr(parsed(f"run --{name} a.svg"), name.replace("-", "_")) is True
    pairs = [(name, value) for name, values in CHOICES.items() for value in values.split()]
    for name, value in pairs + [pair.split("=") for pair in VALUES.split()]:
        field = name.replace("-", "_")
        given = getattr(parsed(f"run a.svg --{name} {value}"), field)
        assert str(getattr(boundary_labeling.Options(**{field: given}), field)) == value


def test_edit_actions():
    for action in f"{MARKS} {IMPORTS} {PINS} {JOINS} delete remove".split():
        assert parsed(f"edit a.svg {action} #a .b").action == action


def test_report_fields_and_exit_statuses(tmp_path, capsys):
    path = tmp_path / "a.svg"
    for drawing, status, word in (
        (svg(FRAME, THREE), 0, ("optimal", "feasible")),
        (b"not a drawing", 1, ("error",)),
        (svg(FRAME, THREE, port("only", 200, 300)), 3, ("infeasible",)),
    ):
        path.write_bytes(drawing)
        assert main(["run", str(path), "--estimate-text", "--report", "-"]) == status
        report = json.loads(capsys.readouterr().out)
        assert {"file", *(field.split("=")[0] for field in REPORT.split())} <= report.keys()
        assert report["status"] in word
    for flag, status in (("--version", 0), ("--no-such-flag", 2)):
        with pytest.raises(SystemExit, match=str(status)):
            main([flag])


@pytest.mark.parametrize("name", DIALOGS)
def test_dialog_ids_and_parameters(name):
    dialogs = map(etree.parse, map(str, ROOT.glob("inkscape_extension/*.inx")))
    (dialog,) = [d for d in dialogs if d.findtext("{*}id") == f"org.boundarylabeling.{name}"]
    now = {parameter.get("name"): parameter for parameter in dialog.iter("{*}param")}
    for key, choices in DIALOGS[name].items():
        offered = {child.get("value") or child.get("name") for child in now[key]}
        offered |= {"true", "false"} if now[key].get("type") == "bool" else set()
        assert set(choices.split()) <= offered, key


NUMBERED = Options(labels="numbers", estimate_text=True)
SQUARE = Frame(0, 0, 100, 100)
ONE_LEADER = Leader(0, 0, "left", ((30, 20), (0, 20)))


class HouseStyle(Options):
    def __init__(self):
        super().__init__(labels="numbers", estimate_text=True)


def test_options_draw_the_same_however_they_were_made():
    drawing = svg(FRAME, THREE)
    expected = label(drawing, NUMBERED).svg
    assert (
        b"bl-number" in expected and json.loads(json.dumps(vars(NUMBERED)))["labels"] == "numbers"
    )
    for options in (HouseStyle(), Options(**asdict(NUMBERED))):
        assert label(drawing, options).svg == expected


@pytest.mark.parametrize(
    "path", sorted(ROOT.glob("tests/formats/*/objects.pickle")), ids=lambda path: path.parent.name
)
def test_objects_that_a_release_pickled(path):
    options, problem, solution = pickle.loads(path.read_bytes())
    assert label(svg(FRAME, THREE), options).svg == label(svg(FRAME, THREE), NUMBERED).svg
    assert solve(problem).leaders == solution.leaders == (ONE_LEADER,)
    assert (solution.length, solution.headings) == (30, ())


def test_sites_and_ports_may_come_as_arrays():
    sites, ports = [Site(30, 40), Site(50, 60)], [Port("left", 20), Port("left", 80)]
    problem = Problem(SQUARE, np.array(sites), np.array(ports))
    assert (solve(problem).status, bl_engine.lower_bound(problem)) == (
        "optimal",
        pytest.approx(120, abs=0.01),
    )


def test_leaders_are_equal_if_their_site_port_side_and_points_are():
    problem = Problem(SQUARE, [Site(30, 20, label=(9, 4))], [Port("left", 20)])
    assert set(solve(problem).leaders) == {ONE_LEADER}


def test_the_first_argument_of_an_error_is_its_message():
    with pytest.raises(InputError) as caught:
        Options(gap="x")
    assert (
        caught.value.args[0] == str(caught.value) == str(pickle.loads(pickle.dumps(caught.value)))
    )
