"""The largest inputs that are accepted. docs/limits.md explains them."""

from .errors import LimitError

FILE_BYTES = 100_000_000
ENTITY_CHARACTERS = 10_000_000
ELEMENTS = 500_000
ATTRIBUTES = 3_000_000
NESTING = 200
CLONED_ELEMENTS = 500_000
CLONED_CHARACTERS = 100_000_000
PATH_SEGMENTS = 1_000_000
DRAWN_SEGMENTS = 5_000_000
OBSTACLE_SHAPES = 50_000
OBSTACLE_VERTICES = 2_000_000
SELECTOR_TESTS = 30_000_000
FRAMES = 1_000
SITES = 10_000
LABEL_CHARACTERS = 2_000
TABLE_BYTES = 10_000_000
COORDINATE = 1e12
PIXELS = 3_000_000
PIXELS_ALONG = 8_000
IMAGE_PIXELS = 100_000_000
#: Embedded in a drawing, a picture grows by a third, and has to stay within FILE_BYTES.
PICTURE_BYTES = 70_000_000
RENDER_SECONDS = 30


def enforce(count: float, limit: int, what: str, way_out: str = "Split the figure.") -> None:
    """Raise LimitError if `count` is over the limit. `what` says what there is too much of."""
    if count > limit:
        raise LimitError(f"{what}: the limit is {limit:,}. {way_out}")
