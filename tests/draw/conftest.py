import pytest


@pytest.fixture
def table(tmp_path):
    """Writes a table, and gives its path."""

    def write(text):
        (path := tmp_path / "table.csv").write_text(text, encoding="utf-8")
        return path

    return write
