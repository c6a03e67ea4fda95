"""What a user does in an editor, done to the bytes of a file."""

import copy
import math
from functools import cache

from lxml import etree

from boundary_labeling import Options, redraw
from boundary_labeling.audit import check
from boundary_labeling.svg.document import Document
from boundary_labeling.svg.paint import geometric_box
from boundary_labeling.svg.tree import Drawing
from figures import act, by_class, changed, site, svg

NAMES = {"lid": (310, 190), "body": (330, 290), "knob": (470, 350), "foot": (460, 410)}


def machine(prefix="", dx=0, dy=0, typed=False):
    """A piece of artwork with four names: typed texts, or else sites with titles."""
    shapes = (
        f'<rect id="{prefix}top" x="{280 + dx}" y="{170 + dy}" width="240" height="40" fill="#9ac"/>'
        f'<rect id="{prefix}box" x="{300 + dx}" y="{210 + dy}" width="200" height="220" fill="#cdb"/>'
    )
    if typed:
        texts = (
            f'<text id="{prefix}{name}" x="{x + dx}" y="{y + dy}" font-size="14">{(prefix + name).title()}</text>'
            for name, (x, y) in NAMES.items()
        )
        return f'<g id="{prefix}art">{shapes}</g>{"".join(texts)}'
    sites = (site(prefix + name, x + dx, y + dy) for name, (x, y) in NAMES.items())
    return f'<g id="{prefix}art">{shapes}{"".join(sites)}</g>'


@cache
def drawn(typed=False, **options):
    data = svg(machine(typed=typed))
    return again(act(data, "typed", *NAMES) if typed else data, **options)


def attempt(data, selection=(), **options):
    return redraw(data, Options(estimate_text=True, **options), selection=selection)


def again(data, selection=(), **options):
    """Redraw, which has nothing to say."""
    result = attempt(data, selection, **options)
    assert result.svg and result.report.warnings == (), result.report
    return result.svg


def settled(data, **options):
    """Redraw. The result has no fault, and would stay as it is even without its seal."""
    done = again(data, **options)
    faults = check(done, estimate_text=True)
    assert faults == [], faults
    before, after = shapes_of(done), shapes_of(again(changed(done, "bl-output", data_bl_seal="")))
    assert before == after, (before, after)
    return done


def shapes_of(data):
    labels = {e.get("id"): rounded(box(data, e.get("id"))) for e in by_class(data, "bl-label")}
    return labels, {(e.get("d"), e.get("style")) for e in by_class(data, "bl-leader")}


def rounded(numbers):
    return numbers and [round(number, 1) for number in numbers]


def box(data, name):
    document = Document(data)
    return geometric_box(Drawing(document).node(document.ids[name]))


def centre(data, name):
    return box(data, name).centre


def near(one, other, slack=1.0):
    return math.dist(one, other) <= slack


def transformed(data, transform, *names):
    def prepend(element):
        element.set("transform", f"{transform} {element.get('transform', '')}".strip())

    for name in names:
        data = changed(data, name, prepend)
    return data


def dragged(data, name, dx, dy):
    return transformed(data, f"translate({dx},{dy})", name)


def leader(data, name):
    (path,) = (e for e in by_class(data, "bl-leader") if e.get("data-bl-site") == name)
    return path


def with_leader(data, name, **attributes):
    path = leader(data, name)
    path.attrib.update(attributes)
    return etree.tostring(path.getroottree())


def pasted(source, names, target, transform="", into=None):
    """Copies keep their ids where those are free, as in Inkscape."""
    root, origin = etree.fromstring(target), etree.fromstring(source)
    taken = set(root.xpath("//@id"))
    parent = root if into is None else root.xpath("//*[@id = $name]", name=into)[0]
    for name in names:
        twin = copy.deepcopy(origin.xpath("//*[@id = $name]", name=name)[0])
        twin.set("transform", f"{transform} {twin.get('transform', '')}".strip())
        for element in twin.iter():
            if element.get("id") in taken:
                element.set("id", element.get("id") + "-2")
        parent.append(twin)
    return etree.tostring(root)
