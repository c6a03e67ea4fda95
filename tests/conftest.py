import os
import shutil
from functools import lru_cache

import pytest

from boundary_labeling.svg import render

pytest.register_assert_rewrite("figures", "scenes")


@pytest.fixture(scope="session")
def inkscape():
    """Inkscape and a virtual screen. CI installs both, so there their absence is a failure."""
    missing = [name for name in ("inkscape", "xvfb-run") if not shutil.which(name)]
    if missing:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"needs {' and '.join(missing)}")
    return shutil.which("inkscape")


def remembered(renderer):
    once = lru_cache(maxsize=48)(renderer)
    return lambda program, drawings, *more: once(program, tuple(drawings), *more)


RENDERERS = {name: remembered(getattr(render, name)) for name in ("_inkscape_pictures", "_resvg")}


@pytest.fixture(autouse=True)
def each_picture_rendered_once(request, monkeypatch):
    """Many tests ask for the same picture several times."""
    if request.path.name != "test_render.py":
        for name, renderer in RENDERERS.items():
            monkeypatch.setattr(render, name, renderer)
