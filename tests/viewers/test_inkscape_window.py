"""An Inkscape window keeps the scale of a page that grows."""

import io
import os
import subprocess
import sys

import numpy as np
import pytest
from PIL import Image

from figures import ROOT, site, svg


@pytest.mark.parametrize("size", ["", 'width="110"'])
def test_artwork_keeps_its_size_on_a_page_that_states_no_height(inkscape, tmp_path, size):
    environment = {
        **os.environ,
        "INKSCAPE_PROFILE_DIR": str(tmp_path / "profile"),
        "PYTHONPATH": "",
        "XDG_STATE_HOME": str(tmp_path),
    }
    subprocess.run([sys.executable, ROOT / "install.py"], env=environment, check=True)
    environment["PATH"] = os.pathsep.join([os.defpath, os.path.dirname(inkscape)])
    body = '<rect width="100" height="100" fill="#0f0"/>'
    dots = site("a", 50, 9, "Top").replace("bl-site", "bl-site bl-top")
    (tmp_path / "in.svg").write_bytes(svg(body, dots, page=f'{size} viewBox="-5 -5 110 110"'))
    actions = "org.boundarylabeling.redraw.noprefs;export-filename:out.png;export-do"
    command = ["xvfb-run", "-a", "timeout", "90", inkscape, "in.svg", "--batch-process"]
    subprocess.run([*command, f"--actions={actions}"], cwd=tmp_path, env=environment, check=True)
    pixels = np.asarray(Image.open(io.BytesIO((tmp_path / "out.png").read_bytes())))
    green = (pixels == (0, 255, 0, 255)).all(axis=2)
    assert len(pixels) > 112
    assert (green.any(axis=0).sum(), green.any(axis=1).sum()) == pytest.approx((100, 100), abs=2)
