"""Comments, processing instructions and unknown properties change nothing that an action does."""

import random
import re

import pytest
from lxml import etree

from boundary_labeling import InputError, Options, label
from boundary_labeling.edit.actions import ACTIONS, edit
from boundary_labeling.svg.document import Document
from boundary_labeling.svg.measuring import TextMeasurer
from figures import ROOT, leaders

NOISE = (
    "-x-unknown:7",
    "--ink:red",
    "rendering-mood:url(#nothing)",
    "stroke-width:var(--w)",
    "font-size:calc(1em + 2px)",
    "fill:no-such-colour",
    "opacity:most",
    "inline-size:max-content",
    "display:sideways",
)
#: So that the actions that take texts and lines have some to take.
DRAWN = (
    '<g xmlns="http://www.w3.org/2000/svg"><text id="word" x="20" y="30" font-size="9">Drawn <tspan>word</tspan></text>'
    '<path id="line" d="M76 28L120 90" stroke="black"/><circle id="spot" cx="99" cy="140" r="2"/></g>'
)
#: A labelled example holds the whole of its source.
EXAMPLES = [
    ROOT / f"examples/{name}.labelled.svg" for name in ("board", "chart", "pump-de", "gear-pump")
]


def sprinkled(data, seed):
    rng, root = random.Random(seed), etree.fromstring(data)
    for element in list(root.iter("{*}*")):
        if element.get("style") and rng.random() < 0.5:
            element.set("style", f"{rng.choice(NOISE)};{element.get('style')}")
        elif rng.random() < 0.3:
            element.set("style", ";".join(filter(None, [element.get("style"), rng.choice(NOISE)])))
        for _ in range(rng.randrange(3)):
            aside = rng.choice(
                [etree.Comment(" note "), etree.PI("note", 'class="bl-site" id="word"')]
            )
            element.insert(rng.randint(0, len(element)), aside)
            if aside.getprevious() is None and element.text:
                cut = rng.randint(0, len(element.text))
                element.text, aside.tail = element.text[:cut], element.text[cut:]
    return b"<!-- first --><?note first?>" + etree.tostring(root)


def swept(data):
    """Each element's name, attributes and words, without what was sprinkled."""
    root = etree.fromstring(data, etree.XMLParser(remove_comments=True, remove_pis=True))
    found = []
    for element in root.iter():
        # These records keep a style or a whole label, noise and all, or are a digest of the file.
        for record in ("shown", "was", "callout", "backup", "seal"):
            element.attrib.pop(f"data-bl-{record}", None)
        attributes = {
            name: sorted(set(value.split(";")) - {"", *NOISE}) for name, value in element.items()
        }
        words = [(text or "").strip() for text in (element.text, element.tail)]
        found.append((element.tag, {k: v for k, v in attributes.items() if v}, words))
    return found


def with_drawn_callout(path):
    root = etree.fromstring(path.read_bytes())
    root.append(etree.fromstring(DRAWN))
    return etree.tostring(root)


def after(data, action):
    document = Document(data)
    sites = [e for e in document.with_class("bl-site") if e.get("id")][:2]
    labels = document.with_class("bl-label")[:1]
    drawn = {
        "typed": ["word"],
        "texts": ["word"],
        "bind": ["word", "spot"],
        "callouts": ["word", "line"],
    }
    selection = [document.ids[name] for name in drawn.get(action, ())]
    try:
        edit(document, action, selection or [*sites, *labels] or [document.ids["spot"]], "7")
    except InputError as error:
        return re.split(" on line| at ", str(error))[0]
    return swept(document.to_bytes())


@pytest.mark.parametrize("path", EXAMPLES[:2], ids=lambda path: path.name)
def test_every_edit(path, monkeypatch):
    # Estimates will do, and are quick.
    monkeypatch.setattr(TextMeasurer, "prepare", lambda *_: None)
    data = with_drawn_callout(path)
    noisy = sprinkled(data, EXAMPLES.index(path))
    for action in ACTIONS:
        assert after(noisy, action) == after(data, action), action


@pytest.mark.parametrize(
    "seed, path", list(enumerate(EXAMPLES)), ids=lambda p: getattr(p, "name", p)
)
def test_drawing(seed, path):
    table = path.with_name(path.name.split(".")[0] + ".csv")
    given = {"points": table} if table.exists() else {}
    data = path.read_bytes()
    clean, noisy = (
        label(each, Options(estimate_text=True, **given)) for each in (data, sprinkled(data, seed))
    )
    assert leaders(noisy.svg) == leaders(clean.svg) != {}
    assert noisy.report.warnings == clean.report.warnings
    assert swept(noisy.svg) == swept(clean.svg)
