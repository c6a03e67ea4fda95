"""A user and the program take turns at one figure, and nothing that the user did is lost.

The model knows each part by its colour, which outlasts any editor. To search for longer, set
HAND_WORK_EXAMPLES, and HAND_WORK_SEED for other sequences.
"""

import copy
import itertools
import math
import os
import re
from dataclasses import dataclass
from typing import NamedTuple

from hypothesis import HealthCheck, Phase, note, seed, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, precondition, rule
from hypothesis.stateful import run_state_machine_as_test as run_machine
from lxml import etree
from scour import scour

from boundary_labeling import Options, redraw
from boundary_labeling.callouts.colors import rgb
from boundary_labeling.edit.actions import edit
from boundary_labeling.store.opening import open_document
from boundary_labeling.svg import shapes, text
from boundary_labeling.svg.document import SVG, Document, classes, is_layer
from boundary_labeling.svg.paint import color_of, geometric_box
from boundary_labeling.svg.plane import IDENTITY, Box, Matrix
from boundary_labeling.svg.tree import Drawing
from boundary_labeling.svg.values import written
from figures import export, svg

EM = 14
PAGE = f'width="800" height="600" viewBox="0 0 800 600" font-family="sans-serif" font-size="{EM}"'
BODY, CAPTION = Box(300, 200, 500, 400), "Figure one"
#: The places for parts, in the artwork's own coordinates.
SLOTS = [Box.sized(x, y, 40, 30) for y in (215, 285, 355) for x in (315, 445)]
COLORS = [(200, 170 + 8 * k, 120) for k in range(len(SLOTS))]
PENS = ("#cc0000", "#0044cc", "#007700")
WORDS = "Valve Pump Gauge Seal Shaft Cover Filter Nozzle Spring Piston Flange Washer".split()

any_callout = st.integers(0, len(SLOTS) - 1)


@dataclass
class Callout:
    """What the user expects of one callout."""

    name: str
    #: Whether the label is a text that the user typed.
    typed: bool = False
    #: Where the user put the label's middle, in the artwork's coordinates, and how far off it may
    #: be. A level label cannot turn with its figure, so a turn leaves more doubt.
    place: tuple[float, float] | None = None
    slack: float = 0.5
    font_size: float = 0.0
    pen: str | None = None
    ink: str | None = None
    #: The leader's nodes as the user left them, in the artwork's coordinates.
    route: list[tuple[float, float]] | None = None


class Drawn(NamedTuple):
    """The elements of one callout."""

    part: etree._Element
    site: etree._Element
    leader: etree._Element
    label: etree._Element


def part_of(slot):
    x, y = SLOTS[slot][:2]
    return f'<rect x="{x}" y="{y}" width="40" height="30" fill="rgb{COLORS[slot]}"/>'


def set_style(element, name, value):
    others = re.sub(rf"(^|;){name}:[^;]*", "", element.get("style", "")).strip(";")
    element.set("style", f"{others};{name}:{value}".lstrip(";"))


def optimised(data):
    """As Inkscape's Optimized SVG, which drops the ids that nothing links to."""
    options = scour.sanitizeOptions()
    options.strip_ids = options.strip_comments = True
    return scour.scourString(data.decode(), options).encode()


class Illustrator(RuleBasedStateMachine):
    inkscape = None

    @initialize(generated=st.integers(0, 3))
    def label_a_figure(self, generated):
        """Three parts have names: some in dots that the user made, and the others typed."""
        self.words, self.serial = itertools.cycle(WORDS), itertools.count()
        self.callouts, self.parts, self.pose = {}, set(range(5)), IDENTITY
        self.loose_texts = {CAPTION}
        dots = []
        for slot in range(generated):
            (x, y), name = SLOTS[slot].centre, self.new_word()
            self.callouts[slot] = Callout(name)
            dots.append(
                f'<circle class="bl-site" cx="{x}" cy="{y}" r="2"><title>{name}</title></circle>'
            )
        body = '<rect x="300" y="200" width="200" height="200" fill="#dde6ee" stroke="#345"/>'
        art = f'<g class="art">{body}{"".join(map(part_of, self.parts))}{"".join(dots)}</g>'
        self.open(svg(art, f'<text x="20" y="585">{CAPTION}</text>', page=PAGE))
        self.type_names(range(generated, 3), self.root)

    # What the user does between two runs.

    @precondition(lambda self: self.drawn)
    @rule(k=any_callout, far=st.sampled_from([30, 60]), aside=st.sampled_from([-25, 0, 25]))
    def drag_a_label(self, k, far, aside):
        slot, drawn = self.choose(k)
        middle = complex(*self.box_of(drawn.label).centre)
        outwards = middle - complex(*self.pose.point(*BODY.centre))
        move = outwards / abs(outwards) * complex(far, aside)
        self.transform(drawn.label, Matrix.translation(move.real, move.imag))
        callout = self.callouts[slot]
        callout.place = self.pose.inverse().point(*self.box_of(drawn.label).centre)
        callout.slack, callout.route = 0.5, None
        callout.font_size = self.node(drawn.label).font_size

    @precondition(lambda self: self.drawn)
    @rule(k=any_callout)
    def retype_a_label(self, k):
        slot, drawn = self.choose(k)
        callout = self.callouts[slot]
        (holder,) = (e for e in drawn.label.iter() if (e.text or "").strip())
        holder.text = callout.name = self.new_word()
        callout.slack, callout.route = 3 * EM, None
        self.retyped.add(slot)

    @precondition(lambda self: self.drawn)
    @rule(k=any_callout, color=st.sampled_from(PENS), leader=st.booleans())
    def recolour(self, k, color, leader):
        slot, drawn = self.choose(k)
        if leader:
            set_style(drawn.leader, "stroke", color)
            self.callouts[slot].pen = color
        else:
            set_style(drawn.label, "fill", color)
            self.callouts[slot].ink = color

    @precondition(lambda self: self.drawn and not self.moved)
    @rule(k=any_callout)
    def reshape_a_leader(self, k):
        slot, drawn = self.choose(k)
        start, *_, end = (complex(*point) for point in self.nodes_of(drawn.leader))
        knee = (start + end) / 2 + 9j * (end - start) / abs(end - start)
        points = [(z.real, z.imag) for z in (start, knee, end)]
        local = map(self.node(drawn.leader).matrix.inverse().point, *zip(*points))
        drawn.leader.set("d", "M " + " ".join(f"{x:.4f},{y:.4f}" for x, y in local))
        self.callouts[slot].route = [self.pose.inverse().point(*point) for point in points]

    @rule(
        step=st.sampled_from([(25, -15, 0, 1), (-40, 20, 0, 1), (0, 0, 30, 1), (0, 0, 0, 1.2)]),
        with_labels=st.booleans(),
    )
    def move_turn_or_scale_the_figure(self, step, with_labels):
        dx, dy, degrees, scale = step
        x, y = self.pose.point(*BODY.centre)
        change = Matrix.translation(x + dx, y + dy) @ Matrix.rotation(degrees)
        change = change @ Matrix(scale, 0, 0, scale) @ Matrix.translation(-x, -y)
        # Unless it goes along, a label that was just dragged would be left behind by the user.
        with_labels = with_labels and change.is_translation
        if self.is_edited and not with_labels:
            self.redraw()
        movers = {self.art, *(drawn.site for drawn in self.drawn.values())}
        if with_labels:
            movers |= {e for drawn in self.drawn.values() for e in (drawn.leader, drawn.label)}
        for element in [e for e in movers if movers.isdisjoint(e.iterancestors())]:
            self.transform(element, change)
        self.pose = change @ self.pose
        for callout in self.callouts.values() if not change.is_translation else ():
            callout.slack, callout.route = 4 * EM, None
        if not with_labels:
            self.redraw()

    @precondition(lambda self: self.drawn)
    @rule(k=any_callout, labels=st.booleans())
    def group(self, k, labels):
        _, drawn = self.choose(k)
        member = drawn.label if labels else self.art
        member.addnext(group := etree.Element(f"{{{SVG}}}g", id=self.new_id()))
        group.append(member)

    @precondition(lambda self: self.drawn and len(self.parts) < len(SLOTS))
    @rule(k=any_callout)
    def duplicate_a_part_with_its_dot(self, k):
        slot, drawn = self.choose(k)
        if slot in self.retyped:
            return
        free = min(set(range(len(SLOTS))) - self.parts)
        (x, y), (to_x, to_y) = (self.pose.point(*SLOTS[each].centre) for each in (slot, free))
        for original in (drawn.part, drawn.site):
            original.addnext(twin := copy.deepcopy(original))
            for element in twin.iter():
                element.set("id", self.new_id())
            self.transform(twin, Matrix.translation(to_x - x, to_y - y))
        set_style(drawn.part.getnext(), "fill", f"rgb{COLORS[free]}")
        self.parts.add(free)
        self.callouts[free] = Callout(self.callouts[slot].name)

    @precondition(lambda self: len(self.drawn) > 1)
    @rule(k=any_callout)
    def delete_a_part_with_its_dot(self, k):
        slot, drawn = self.choose(k)
        for element in (drawn.part, drawn.site):
            element.getparent().remove(element)
        self.parts.remove(slot)
        del self.drawn[slot]
        if (callout := self.callouts.pop(slot)).typed:
            self.loose_texts.add(callout.name)

    @rule(way=st.sampled_from(["Inkscape SVG", "Plain SVG", "Optimized SVG"]))
    def save_and_redraw(self, way):
        if way == "Optimized SVG":
            self.open(optimised(self.data))
        else:
            plain = ["--export-plain-svg"] if way == "Plain SVG" else []
            self.open(export(self.inkscape, self.data, "--export-type=svg", *plain))
        self.redraw()

    @rule(with_labels=st.booleans())
    def paste_into_a_new_file(self, with_labels):
        self.redraw()
        copied = {self.art, *(drawn.site for drawn in self.drawn.values())}
        if with_labels:
            copied |= {e for drawn in self.drawn.values() for e in (drawn.leader, drawn.label)}
        target = Document(svg(page=PAGE))
        for element in self.root.iter():
            if element in copied and copied.isdisjoint(element.iterancestors()):
                target.root.append(twin := copy.deepcopy(element))
                twin.set("transform", written(self.node(element).matrix))
        for callout in self.callouts.values():
            callout.typed &= with_labels
        self.loose_texts = set()
        self.open(target.to_bytes())
        self.redraw()

    # What the user asks of the program.

    @rule(
        changes=st.sampled_from(
            [{}, {"leaders": "straight"}, {"place": "columns"}, {"another_layout": True}]
        )
    )
    def redraw_with(self, changes):
        self.redraw(**changes)

    @precondition(lambda self: self.parts - self.callouts.keys())
    @rule(in_our_layer=st.booleans())
    def type_a_name(self, in_our_layer):
        layers = [e for e in self.root if is_layer(e) and "bl-output" in classes(e)]
        slot = min(self.parts - self.callouts.keys())
        self.type_names([slot], layers[0] if layers and in_our_layer else self.root)

    @precondition(lambda self: self.drawn)
    @rule(k=any_callout)
    def give_a_callout_back(self, k):
        slot, drawn = self.choose(k)
        self.act("unpin", [drawn.label])
        self.callouts[slot].place = self.callouts[slot].route = None
        self.redraw()

    @precondition(lambda self: len(self.drawn) > 1)
    @rule(k=any_callout)
    def delete_a_callout(self, k):
        slot, drawn = self.choose(k)
        self.act("delete", [drawn.label])
        del self.callouts[slot]
        self.redraw()

    @rule()
    def show_numbers_and_then_names_again(self):
        self.open(redraw(self.data, Options(labels="balloons", legend=True)).svg)
        assert all(callout.name in self.all_words for callout in self.callouts.values())
        for callout in self.callouts.values():
            callout.place = callout.route = None  # They were for a label of another size.
        self.redraw(labels="text", legend=False)

    @rule()
    def remove_the_leaders_and_draw_them_again(self):
        self.act("remove", [])
        for callout in self.callouts.values():
            callout.place = callout.route = callout.pen = callout.ink = None
        self.redraw()

    def teardown(self):
        """After a last Redraw, removing the leaders gives back the user's drawing."""
        if not hasattr(self, "root") or getattr(self, "has_failed", False):
            return
        self.redraw()
        self.act("remove", [])
        assert not self.root.xpath("//*[contains(@class, 'bl-leader')]")
        assert Drawing(self.document).page.box == (0, 0, 800, 600)
        self.check_artwork()
        typed = [callout.name for callout in self.callouts.values() if callout.typed]
        assert all(name in self.all_words for name in typed)

    # The checks after each run.

    def redraw(self, **changes):
        self.has_failed = True
        result = redraw(self.data, Options(estimate_text=True, **changes))
        note(f"# {changes}: {result.report.message} {result.report.warnings}")
        assert result.svg, result.report.message
        self.open(result.svg)
        self.check_artwork()
        self.drawn = self.find_callouts()
        names = {slot: text.wording(self.node(drawn.label)) for slot, drawn in self.drawn.items()}
        assert names == {slot: callout.name for slot, callout in self.callouts.items()}
        said = " ".join(result.report.warnings)
        for slot, callout in self.callouts.items():
            self.check_hand_work(callout, self.drawn[slot], was_named=callout.name in said)
        assert redraw(result.svg, Options()).svg == result.svg
        self.last_run, self.retyped, self.has_failed = self.data, set(), False

    def check_artwork(self):
        parts = self.find_parts()
        assert parts.keys() == self.parts
        for slot, part in parts.items():
            assert math.dist(self.box_of(part).centre, self.pose.point(*SLOTS[slot].centre)) < 0.1
        assert all(words in self.all_words for words in self.loose_texts)

    def check_hand_work(self, callout, drawn, was_named):
        """A place or a route that cannot be kept may be given up, if a warning says so."""
        if callout.pen:
            assert color_of(self.node(drawn.leader), "stroke")[0] == rgb(callout.pen)
        if callout.ink:
            assert color_of(self.node(drawn.label), "fill")[0] == rgb(callout.ink)
        if callout.place:
            if self.node(drawn.label).font_size != callout.font_size:
                callout.slack = max(callout.slack, EM)  # It now matches other labels' type.
            off = math.dist(self.box_of(drawn.label).centre, self.pose.point(*callout.place))
            assert off <= callout.slack or was_named, f"{callout.name} has moved"
            callout.place = callout.place if off <= callout.slack else None
        if callout.route:
            route, nodes = (self.pose.point(*p) for p in callout.route), self.nodes_of(drawn.leader)
            is_kept = len(nodes) == 3 and max(map(math.dist, nodes, route)) < 0.5
            assert is_kept or was_named, f"the leader of {callout.name} has lost its shape"
            callout.route = callout.route if is_kept else None

    # Reading and changing the document, as an editor would.

    def open(self, data):
        self.document = Document(data)
        self.root, self.drawn = self.document.root, {}
        (self.art,) = self.document.with_class("art")

    @property
    def data(self):
        return self.document.to_bytes()

    @property
    def is_edited(self):
        return self.data != self.last_run

    @property
    def moved(self):
        """Whether a label or a name was changed since the last run, so that leaders are stale."""
        labels = (etree.tostring(drawn.label, with_tail=False) for drawn in self.drawn.values())
        return self.is_edited and list(labels) != self.labels_as_drawn

    @property
    def all_words(self):
        root = self.node(self.root)
        return text.wording(root).split("\n")

    def node(self, element):
        return Drawing(self.document).node(element)

    def box_of(self, element):
        return geometric_box(self.node(element))

    def nodes_of(self, leader):
        (line,) = shapes.subpaths(node := self.node(leader))
        return [tuple(point) for point in node.matrix.apply(line.vertices).tolist()]

    def find_parts(self):
        leaves = ((color_of(leaf, "fill"), leaf) for leaf in self.node(self.art).leaves())
        return {COLORS.index(c[0]): leaf.element for c, leaf in leaves if c and c[0] in COLORS}

    def find_callouts(self):
        """A leader belongs to the part that it starts on, whatever it says of itself."""
        parts, drawn = self.find_parts(), {}
        labels = {e.get("data-bl-site"): e for e in self.document.with_class("bl-label")}
        for leader in self.document.with_class("bl-leader"):
            start = self.pose.inverse().point(*self.nodes_of(leader)[0])
            (slot,) = (slot for slot in parts if SLOTS[slot].surrounds(start))
            assert slot not in drawn
            site = leader.get("data-bl-site")
            drawn[slot] = Drawn(parts[slot], self.document.ids[site], leader, labels[site])
        self.labels_as_drawn = [etree.tostring(d.label, with_tail=False) for d in drawn.values()]
        return drawn

    def choose(self, k):
        slot = sorted(self.drawn)[k % len(self.drawn)]
        return slot, self.drawn[slot]

    def transform(self, element, change):
        outer = self.node(element).outer
        own = written(outer.inverse() @ change @ outer)
        element.set("transform", f"{own} {element.get('transform', '')}".strip())

    def type_names(self, slots, layer):
        typed = []
        for slot in slots:
            self.callouts[slot] = Callout(self.new_word(), typed=True)
            x, y = self.node(layer).inner.inverse().point(*self.pose.point(*SLOTS[slot].centre))
            typed.append(etree.SubElement(layer, f"{{{SVG}}}text", x=f"{x:.3f}", y=f"{y:.3f}"))
            typed[-1].text = self.callouts[slot].name
        if typed:
            self.act("typed", typed)
        self.redraw()

    def act(self, action, elements):
        """Choose a menu entry. Inkscape gives every object an id, and sends the selected ones."""
        for element in elements:
            element.set("id", element.get("id") or self.new_id())
        document = open_document(self.data)
        edit(document, action, [document.ids[element.get("id")] for element in elements])
        self.open(document.to_bytes())

    def new_word(self):
        return f"{next(self.words)}{next(self.serial)}"

    def new_id(self):
        return f"object{next(self.serial)}"


def test_nothing_that_the_user_does_is_lost(inkscape):
    Illustrator.inkscape = inkscape
    limits = settings(
        max_examples=int(os.environ.get("HAND_WORK_EXAMPLES", "8")),
        stateful_step_count=8,
        deadline=None,
        database=None,
        suppress_health_check=list(HealthCheck),
        phases=[Phase.generate, Phase.shrink],
        report_multiple_bugs=False,
    )
    run_machine(seed(int(os.environ.get("HAND_WORK_SEED", "0")))(Illustrator), settings=limits)
