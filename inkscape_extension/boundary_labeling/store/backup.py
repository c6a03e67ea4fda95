"""A second copy of the records, for when a tool strips `data-*` from texts or shapes.

SVG Translate does that to every text, and Object to Path to whatever it converts. Both keep ids
and classes, so the output layer holds each labelled object's records under its id.
"""

from __future__ import annotations

from collections.abc import Iterator

from ..svg.document import Document, Element, classes, tag
from . import callouts, marks, output
from .packing import pack, unpack

_BACKUP = "data-bl-backup"


def write(document: Document, layer: Element) -> None:
    labels = [e for token in (marks.LABEL, marks.ENTRY) for e in document.with_class(token)]
    holders = [*callouts.holders(document.root), *labels]
    records = {
        key: marks.records_on(element)
        for holder in holders
        for key, element in _keyed(holder)
        if marks.records_on(element)
    }
    layer.set(_BACKUP, pack(records))


def restore(document: Document) -> None:
    """Give their records back to the objects that have lost all of them."""
    for layer in output.layers(document):
        stored = unpack(layer.get(_BACKUP, ""))
        for name in dict.fromkeys(key.partition(" ")[0] for key in stored):
            holder = document.ids.get(name)
            if holder is None or not _is_still_marked(holder):
                continue
            for key, element in _keyed(holder):
                records = stored.get(key)
                if isinstance(records, dict) and not marks.records_on(element):
                    marks.write_records(element, records)


def _keyed(holder: Element) -> Iterator[tuple[str, Element]]:
    """Yield an object under its id, and each text of a switch under that and its language."""
    if name := holder.get("id"):
        yield name, holder
        for text in holder if tag(holder) == "switch" else ():
            yield f"{name} {text.get('systemLanguage', '').lower()}", text


def _is_still_marked(holder: Element) -> bool:
    return bool({marks.LABEL, marks.ENTRY} & set(classes(holder))) or marks.is_marked_site(holder)
