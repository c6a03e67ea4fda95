"""Write the tables of options into docs/command-line.md, from their one declaration."""

from __future__ import annotations

import re
from collections.abc import Iterator
from pathlib import Path

from boundary_labeling.cli.arguments import options_for
from boundary_labeling.options import DECLARED, PRESETS, TASKS, Options, as_flags, flag

PAGE = Path(__file__).resolve().parents[1] / "docs" / "command-line.md"
_GENERATED = re.compile(
    r"(?<=<!-- make options: start -->\n).*(?=<!-- make options: end -->)", re.S
)


def _tables() -> Iterator[str]:
    for task, title in TASKS.items():
        yield f"\n### {title}\n\n| option | meaning |\n|---|---|"
        for option in options_for(task):
            value = option.metadata.get("value", "").replace("|", r"\|")
            default = f" Default: `{option.default}`." if option.default else ""
            usage = f"`{flag(option)}` {value}".strip()
            yield f"| {usage} | {option.metadata['help']}{default} |"
        if task == DECLARED["preset"].metadata["task"]:
            yield "\n| preset | sets |\n|---|---|"
            for name, values in PRESETS.items():
                if values:
                    yield f"| `{name}` | `{as_flags(Options(**values))}` |"


def with_tables(page: str) -> str:
    """Return the page with new tables between its two markers."""
    return _GENERATED.sub(lambda _: "\n".join([*_tables(), "\n"]), page)


if __name__ == "__main__":
    PAGE.write_text(with_tables(PAGE.read_text("utf-8")), "utf-8")
