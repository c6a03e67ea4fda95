"""Another host can use the callouts package without the SVG side."""

import os
import subprocess
import sys

PROGRAM = """
import importlib, pkgutil, sys
import boundary_labeling.callouts as package
for module in pkgutil.iter_modules(package.__path__):
    importlib.import_module(f"{package.__name__}.{module.name}")
print(*sys.modules)
"""


def test_the_package_loads_no_svg_and_no_lxml():
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(sys.path)}
    command = [sys.executable, "-c", PROGRAM]
    loaded = subprocess.run(command, env=environment, capture_output=True, text=True, check=True)
    modules = loaded.stdout.split()
    assert "boundary_labeling.callouts.numbering" in modules
    assert [name for name in modules if name.startswith(("lxml", "boundary_labeling.svg"))] == []
