"""Small things that a finished figure has to get right."""

import base64
import io
import math

import numpy as np
import pytest
from PIL import Image

from boundary_labeling import Options, label
from boundary_labeling.svg.document import Document
from boundary_labeling.svg.paint import geometric_box
from boundary_labeling.svg.tree import Drawing
from figures import FRAME, by_class, leaders, run, site, svg

BODY = '<rect x="250" y="120" width="300" height="330" fill="#cde"/>'
NAMED = "".join(site(f"s{k}", 290 + 30 * k, 150 + 38 * k, f"Part {k}") for k in range(8))


def result_of(data, **options):
    return label(data, Options(estimate_text=True, **options))


def boxes(data, token):
    drawing = Drawing(Document(data))
    return [geometric_box(drawing.node(e)) for e in drawing.document.with_class(token)]


@pytest.mark.parametrize("rounded", [False, True])
def test_the_trunk_of_a_fork_is_painted_once_and_no_branch_stops_short(rounded):
    twins = site("a", 500, 200, "Bolt") + site("b", 500, 240, "Bolt")
    done = run(svg(BODY, twins), merge=True, sides="right", rounded=rounded)
    dashes = {e.get("data-bl-site"): e.get("stroke-dasharray") for e in by_class(done, "bl-leader")}
    assert dashes["a"] is None
    painted = float(dashes["b"].split(",")[0])
    trunk, branch = leaders(done)["a"], leaders(done)["b"]
    assert trunk[-1] == branch[-1]
    length = sum(math.dist(*leg) for leg in zip(branch, branch[1:]))
    shortest_last_leg = min(math.dist(*trunk[-2:]), math.dist(*branch[-2:]))
    assert length - shortest_last_leg - 0.1 <= painted < length - 3


def test_a_label_keeps_off_the_shape_of_its_port():
    port = '<circle class="bl-port" cx="400" cy="100" r="5"/>'
    (box,) = boxes(run(svg(FRAME, port, site("a", 400, 200, "Market"))), "bl-label")
    assert 85 < box.bottom < 95


def test_a_halo_on_a_photograph_runs_to_its_edge():
    pixels = np.random.RandomState(1).randint(120, 160, (300, 400, 3), np.uint8)
    pixels[100:200, 150:250] //= 8
    Image.fromarray(pixels).save(file := io.BytesIO(), "PNG")
    link = f"data:image/png;base64,{base64.b64encode(file.getvalue()).decode()}"
    picture = f'<image width="800" height="600" href="{link}"/>'
    done = result_of(svg(picture, site("a", 400, 300)), color="#000000", sides="right").svg
    (halo,) = boxes(done, "bl-halo")
    assert halo.left < 405 and halo.right == pytest.approx(
        min(800, leaders(done)["a"][-1][0]), abs=2
    )


def test_a_legend_that_has_to_leave_the_limit_is_named():
    limit = '<rect id="limit" x="190" y="100" width="420" height="370" fill="none"/>'
    options = {"labels": "numbers", "legend": True, "within": "#limit"}
    (warning,) = result_of(svg(limit, BODY, NAMED), **options).report.warnings
    assert "legend does not fit" in warning


def test_a_scheme_that_can_use_none_of_the_sides_is_named():
    (warning,) = result_of(svg(BODY, NAMED), place="columns", sides="top").report.warnings
    assert "--place or --sides" in warning
    assert result_of(svg(BODY, NAMED), place="columns", sides="top,left").report.warnings == ()


def test_a_worksheets_list_keeps_clear_of_the_numbers(tmp_path):
    options = {"labels": "numbers", "sides": "bottom", "worksheet": tmp_path / "sheet.svg"}
    sheet = result_of(svg(BODY, NAMED), **options).worksheet
    numbers = boxes(sheet, "bl-number")
    for line in boxes(sheet, "bl-blank"):
        assert not any(line.grown(20, 35).within(number) for number in numbers)


def test_a_heading_has_a_blank_on_the_worksheet(tmp_path):
    grouped = "".join(
        site(n, 300, y, more='data-bl-group="Drive"') for n, y in (("cog", 200), ("rod", 260))
    )
    sheet = result_of(svg(BODY, grouped), worksheet=tmp_path / "sheet.svg").worksheet
    assert len(boxes(sheet, "bl-blank")) == 3 and b"Drive" not in sheet
