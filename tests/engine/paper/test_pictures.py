"""The script that draws the pictures of docs/algorithms.md keeps up with the solvers."""

import re
import runpy
import shutil
from pathlib import Path

from lxml import etree

DOCS = Path(__file__).resolve().parents[3] / "docs"


def test_the_script_draws_every_picture_of_the_page(tmp_path):
    (tmp_path / "images").mkdir()
    runpy.run_path(str(shutil.copy(DOCS / "draw_methods.py", tmp_path)), run_name="__main__")
    shown = re.findall(r"\(images/(.*?)\)", (DOCS / "algorithms.md").read_text(encoding="utf-8"))
    pictures = list((tmp_path / "images").iterdir())
    assert sorted(picture.name for picture in pictures) == sorted(shown)
    for picture in pictures:
        for panel in etree.parse(str(picture)).findall("{*}g"):
            assert panel.findall("{*}polyline"), picture.name
