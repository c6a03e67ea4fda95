"""These names have moved."""

from ..callouts.markup import Face, characters, one_line, plain  # noqa: F401
from ..read.texts import read_words as read  # noqa: F401
