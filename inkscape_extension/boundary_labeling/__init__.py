"""Boundary labeling for SVG files. docs/python-api.md describes these names.

They are imported when the first of them is used. The command can then start its renderer before
numpy and lxml are loaded, and `--help` does not wait for the pipeline.
"""

from __future__ import annotations

import importlib
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .errors import InputError
    from .options import Options
    from .pipeline import Result, label, redraw
    from .report import Report

__all__ = ["InputError", "Options", "Report", "Result", "label", "redraw"]
#: The one place that states the version. The wheel and the archive for Inkscape read it here.
__version__ = "1.2.0"

_MODULES = {
    "InputError": "errors",
    "Options": "options",
    "Report": "report",
    "Result": "pipeline",
    "label": "pipeline",
    "redraw": "pipeline",
}

if not TYPE_CHECKING:  # Type checkers would otherwise accept any name.

    def __getattr__(name: str) -> object:
        if name not in _MODULES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        for public, module in _MODULES.items():
            globals()[public] = getattr(importlib.import_module(f".{module}", __name__), public)
        return globals()[name]

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
