"""This has moved to `store.output.options_of`."""

from ..options import Options
from ..store.opening import bring_up_to_date
from ..svg.document import Document
from .settings import file_options


def read(document: Document) -> Options:
    bring_up_to_date(document)
    return file_options(document)[0]
