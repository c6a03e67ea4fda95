"""Whatever `check` would report of a figure, the run that drew it has warned of.

Each seed mixes artwork, marks, options and hand edits. To search for longer, set WARNING_SEEDS.
"""

import os
import random
import re

import pytest
from lxml import etree

from boundary_labeling import InputError, Options, label, redraw
from boundary_labeling.audit.faults import review
from figures import site, svg

PAGE = 'width="500" height="400" viewBox="0 0 500 400" font-family="sans-serif" font-size="13"'
NAMES = "Valve Pump Gauge Seal Shaft Cover Filter Nozzle Spring Piston".split()
FILLS = ("#cde", "#eb8", "#333", "#888", "#fff", "#136")
#: Each option is given with a chance of one in four.
OPTIONS = {
    "place": ("outline", "frame", "columns", "rows", "ring"),
    "leaders": ("po", "straight", "diagonal"),
    "labels": ("numbers", "balloons"),
    "preset": ("atlas", "technical", "screenshot"),
    "sides": ("left", "top", "left,right", "right,bottom"),
    "legend": (True,),
    "box": (True,),
    "keep_page": (True,),
    "halo": (False,),
    "color": ("#c00", "#bbb"),
    "text_color": ("navy", "#aaa"),
    "font_size": ("9px", "22px"),
    "line_width": ("3px",),
    "tip": ("arrow", "dot"),
    "rounded": (True,),
}


def random_figure(rng):
    def spot():
        return rng.randrange(130, 370), rng.randrange(100, 300)

    parts = [rng.choice(["", "", "", '<rect width="500" height="400" fill="#181818"/>'])]
    for _ in range(rng.randint(1, 4)):
        (x, y), radius = spot(), rng.randint(30, 90)
        parts.append(f'<circle cx="{x}" cy="{y}" r="{radius}" fill="{rng.choice(FILLS)}"/>')
    for _ in range(rng.randint(0, 3)):
        x, y = rng.randrange(40, 420), rng.randrange(40, 380)
        parts.append(f'<text x="{x}" y="{y}" fill="#a33">Inscription</text>')
    if rng.random() < 0.3:
        x, y = spot()
        parts.append(f'<rect id="wall" class="bl-obstacle" x="{x}" y="{y}" width="30" height="9"/>')
    if rng.random() < 0.25:
        parts.append('<rect class="bl-frame" x="110" y="70" width="300" height="270" fill="none"/>')
    elif rng.random() < 0.15:
        parts.append('<rect class="bl-within" x="30" y="30" width="440" height="340" fill="none"/>')
    x, y = spot()
    for k, name in enumerate(NAMES[: rng.randint(2, 8)]):
        is_close = k and rng.random() < 0.2
        x, y = (x + rng.randint(2, 5), y + rng.randint(1, 4)) if is_close else spot()
        name += rng.choice(["", "", " housing", " with a rather long name"])
        if rng.random() < 0.1:
            box = f'x="{x}" y="{y}" width="24" height="14" fill="none"'
            marks = f'id="s{k}" class="bl-site bl-point bl-region"'
            parts.append(f"<rect {marks} {box}><title>{name}</title></rect>")
        else:
            parts.append(site(f"s{k}", x, y, name, 'data-bl-group="Kit"' * (rng.random() < 0.15)))
    return svg(*parts, page=PAGE)


def edited_by_hand(data, rng):
    """Drag labels anywhere, and recolour a leader, with no care for the result."""
    root = etree.fromstring(data)
    labels = root.xpath("//*[contains(@class, 'bl-label')]")
    for text in rng.sample(labels, min(len(labels), rng.randint(1, 2))):
        move = f"translate({rng.randint(-90, 90)},{rng.randint(-70, 70)})"
        text.set("transform", f"{move} {text.get('transform', '')}")
    if rng.random() < 0.4:
        leader = rng.choice(root.xpath("//*[contains(@class, 'bl-leader')]"))
        pen = f"stroke:{rng.choice(FILLS)}"
        leader.set("style", re.sub("stroke:[^;]*", pen, leader.get("style")))
    return etree.tostring(root)


def subjects(sentence):
    """The callouts that a sentence speaks of, by name or id, and what else it is about."""
    by_name = {k for k, name in enumerate(NAMES) if name in sentence}
    by_id = set(map(int, re.findall(r"\bs(\d)\b", sentence)))
    return (
        by_name
        | by_id
        | {words for words in ("Kit", "heading", "off the page") if words in sentence}
    )


def unannounced(result, estimate_text):
    """The faults that name no callout which a warning names, too."""
    said = " ".join([result.report.message, *result.report.warnings])
    if re.search(r"and \d+ more", said):
        return []
    faults, notes = review(result.svg, estimate_text)
    return [fault for fault in faults + notes if not subjects(fault) & subjects(said)]


@pytest.mark.parametrize("seed", range(int(os.environ.get("WARNING_SEEDS", "16"))))
def test_no_fault_is_drawn_in_silence(seed):
    rng = random.Random(seed)
    chosen = {name: rng.choice(values) for name, values in OPTIONS.items() if rng.random() < 0.25}
    options = Options(allow_partial=True, estimate_text=seed % 2 == 1, **chosen)
    try:
        first = label(random_figure(rng), options)
    except InputError:
        return  # A refusal is not silent.
    if first.svg is None:
        assert first.report.message
        return
    assert unannounced(first, options.estimate_text) == [], chosen
    second = redraw(edited_by_hand(first.svg, rng), Options())
    assert second.svg or second.report.message
    assert second.svg is None or unannounced(second, options.estimate_text) == [], chosen


def test_a_fault_with_no_warning_would_be_noticed():
    result = label(svg(site("s0", 300, 200, "Valve")), Options(estimate_text=True))
    spoilt = result.svg.replace(b"stroke:#333333", b"stroke:#eeeeee")
    (fault,) = unannounced(type(result)(spoilt, result.report), True)
    assert "contrast" in fault
