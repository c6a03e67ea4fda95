"""`make dist`: the wheel and the archive for Inkscape, each installed and run away from here."""

import os
import shutil
import subprocess
import sys
import zipfile
from email import message_from_bytes
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from PIL import Image

from boundary_labeling import __version__
from figures import ROOT, THREE, leaders, svg
from test_extension import own_python


@pytest.fixture(scope="module")
def dist(tmp_path_factory):
    """It is made in a copy of the checkout, with the Python that runs the tests."""
    if not shutil.which("make"):
        pytest.skip("needs make")
    source = tmp_path_factory.mktemp("dist") / "source"
    junk = shutil.ignore_patterns(
        ".*", "build", "dist", "*.egg-info", "node_modules", "__pycache__"
    )
    shutil.copytree(ROOT, source, ignore=junk)
    command = ["make", "--old-file=.venv/.test", f"BIN={Path(sys.executable).parent}", "dist"]
    subprocess.run(command, cwd=source, check=True, env={**os.environ, "PYTHONPATH": ""})
    return source / "dist"


def wheel(dist):
    return dist / f"boundary_labeling-{__version__}-py3-none-any.whl"


def test_the_wheel_labels_a_drawing_and_a_photograph_without_inkscape(dist, tmp_path):
    site = tmp_path / "site"
    pip = [sys.executable, "-m", "pip", "--quiet", "install", "--no-deps", "--no-index"]
    subprocess.run([*pip, "--target", site, wheel(dist)], check=True)
    for package in (ROOT / "bl_engine", ROOT / "inkscape_extension/boundary_labeling"):
        sources = [path.relative_to(package.parent) for path in package.rglob("*.py")]
        assert [source for source in sources if not (site / source).exists()] == []

    def command(*arguments):
        line, environment = [site / "bin/boundary-label", *arguments], {"PYTHONPATH": str(site)}
        return subprocess.check_output(line, cwd=tmp_path, env={**environment, "PATH": ""})

    assert command("--version").split() == [b"boundary-label", __version__.encode()]
    assert len(leaders(command("run", ROOT / "examples/pump.svg", "-o", "-"))) == 16
    Image.new("RGB", (300, 200), "tan").save(tmp_path / "photo.jpg")
    (tmp_path / "photo.csv").write_text("x,y,label\n50,50,Sand\n")
    command("run", "photo.jpg", "--points", "{stem}.csv", "-o", "out.png", "--width", "500")
    assert Image.open(tmp_path / "out.png").width == 500


@pytest.mark.parametrize(
    "python, platform, has_resvg",
    [
        ("3.9", "win32", False),
        ("3.9", "darwin", False),
        ("3.9", "linux", True),
        ("3.10", "win32", True),
    ],
)
def test_resvg_is_required_only_where_it_has_a_wheel(dist, python, platform, has_resvg):
    info = f"boundary_labeling-{__version__}.dist-info"
    metadata = message_from_bytes(zipfile.ZipFile(wheel(dist)).read(f"{info}/METADATA"))
    (resvg,) = [r for r in map(Requirement, metadata.get_all("Requires-Dist")) if "resvg" in r.name]
    assert resvg.marker.evaluate({"python_version": python, "sys_platform": platform}) == has_resvg


def test_the_archive_runs_in_inkscapes_python(dist, inkscape, tmp_path):
    zipfile.ZipFile(dist / f"boundary-labeling-{__version__}-inkscape.zip").extractall(tmp_path)
    python, path = own_python(inkscape)
    ran = subprocess.run(
        [python, tmp_path / "boundary-labeling/bl_redraw.py"],
        input=svg(THREE),
        capture_output=True,
        cwd=tmp_path,
        env={**os.environ, "PYTHONPATH": path, "XDG_STATE_HOME": str(tmp_path)},
    )
    assert (ran.stderr, len(leaders(ran.stdout))) == (b"", 3)
