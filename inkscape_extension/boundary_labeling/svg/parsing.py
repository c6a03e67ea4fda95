"""From bytes to an XML tree, within the limits, reading nothing but those bytes."""

from __future__ import annotations

import codecs
import contextlib
import gzip
import io
import re
import zlib
from collections import Counter
from typing import Any
from urllib.parse import quote
from xml.parsers import expat

from lxml import etree

from .. import limits
from ..errors import InputError

_DECLARATION = re.compile(r"\s*(<\?xml\s[^>]*\?>)?")
_ENCODING = re.compile(rb"""\s*<\?xml\s[^>]*encoding\s*=\s*["']([\w.:-]+)""")
_REFERENCE = re.compile(r"&([^\s&;#<>]{1,200});")
_START_TAG = re.compile(r"<[^<>!?]*xmlns[^<>]*>")
_NAMESPACE = re.compile(r"""(\sxmlns(?::[\w.-]+)?\s*=\s*)(["'])(.*?)\2""")
_URI = re.compile(r"([a-z]+:[\w./:?=@+~-]*(#[\w./-]*)?)?", re.ASCII)
_MANGLED_NAMESPACE = re.compile(
    r"""(?P<start>xmlns(?::[\w.-]+)?\s*=\s*["'])&amp;(?:#38;|amp;)*(?P<entity>\w+);(?=["'])"""
)
_ILLUSTRATOR_NAMESPACES = {
    "ns_extend": "http://ns.adobe.com/Extensibility/1.0/",
    "ns_ai": "http://ns.adobe.com/AdobeIllustrator/10.0/",
    "ns_graphs": "http://ns.adobe.com/Graphs/1.0/",
    "ns_vars": "http://ns.adobe.com/Variables/1.0/",
    "ns_imrep": "http://ns.adobe.com/ImageReplacement/1.0/",
    "ns_sfw": "http://ns.adobe.com/SaveForWeb/1.0/",
    "ns_custom": "http://ns.adobe.com/GenericCustomNamespace/1.0/",
    "ns_adobe_xpath": "http://ns.adobe.com/XPath/1.0/",
    "ns_flows": "http://ns.adobe.com/Flows/1.0/",
    "ns_svg": "http://www.w3.org/2000/svg",
    "ns_xlink": "http://www.w3.org/1999/xlink",
}
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def unicode_encoding(data: bytes) -> str | None:
    """Return the encoding that a byte-order mark or the zero bytes of UTF-16 give away."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[:200:2].count(0), data[1:200:2].count(0)
    if max(even, odd) > 4 * min(even, odd) + 1:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def parse(data: bytes) -> etree._ElementTree:
    """Parse an SVG or SVGZ file, or raise `InputError`."""
    text = _decode(_unzip(data))
    if not text.strip():
        raise InputError("The file is empty. Give an SVG drawing.")
    # The text is Unicode now, whatever it declares. Line numbers stay as they were.
    head = _DECLARATION.match(text)
    assert head is not None
    text = "\n" * head[0].count("\n") + text[head.end() :]
    text = _MANGLED_NAMESPACE.sub(_restore_namespace, text) if "&amp;" in text else text
    _check_size(text)
    try:
        root = _parse_text(text)
    except InputError as error:
        if "is not a valid URI" not in str(error):
            raise
        root = _parse_text(_START_TAG.sub(_escape_namespaces, text))
    if root.xpath("/*" * (limits.NESTING + 1)):
        raise _too_deep()
    return root.getroottree()


def _restore_namespace(declaration: re.Match[str]) -> str:
    """Give back the name that an entity stood for before Inkscape saved the file.

    Inkscape drops Illustrator's entities, and escapes each use of them once more at every save.
    Parsers refuse the result, some of them after the first save.
    """
    entity = declaration["entity"]
    return declaration["start"] + _ILLUSTRATOR_NAMESPACES.get(entity, f"urn:entity:{entity}")


def _escape_namespaces(start_tag: re.Match[str]) -> str:
    """Browsers and Inkscape take any text as a namespace's name, and libxml2 takes only a URI."""

    def escaped(declaration: re.Match[str]) -> str:
        name = declaration[3]
        is_valid = _URI.fullmatch(name) or _REFERENCE.fullmatch(name)
        return declaration[0] if is_valid else f'{declaration[1]}"urn:name:{quote(name, safe="")}"'

    return _NAMESPACE.sub(escaped, start_tag[0])


def _parse_text(text: str) -> etree._Element:
    parser = etree.XMLParser(
        resolve_entities=True, no_network=True, huge_tree=True, strip_cdata=False, collect_ids=False
    )
    parser.resolvers.add(_ReadNothing())
    parser.set_element_class_lookup(etree.ElementDefaultClassLookup(None, _Comment, _Instruction))
    try:
        return etree.fromstring(text.encode(), parser)
    except etree.XMLSyntaxError as error:
        if "depth" in error.msg:
            raise _too_deep() from None
        raise InputError(
            f"The file is not well-formed XML, or is cut short: {error.msg}. Save it again as SVG."
        ) from None


def _too_deep() -> InputError:
    return InputError(
        f"Elements are nested too deeply: the limit is {limits.NESTING}. Ungroup some."
    )


class _NoAttributes:
    """This lets a loop over children ask a comment for an attribute, and get the default."""

    def get(self, key: object, default: Any = None) -> Any:
        return default


class _Comment(_NoAttributes, etree.CommentBase):
    pass


class _Instruction(_NoAttributes, etree.PIBase):
    pass


class _ReadNothing(etree.Resolver):
    def resolve(self, system_url: str | None, public_id: str | None, context: object):  # type: ignore[no-untyped-def]
        return self.resolve_string("", context, base_url=None)


def _unzip(data: bytes) -> bytes:
    if data.startswith(b"\x1f\x8b"):
        try:
            data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(limits.FILE_BYTES + 1)
        except (OSError, EOFError, zlib.error) as error:
            raise InputError(f"The compressed file is damaged or cut short: {error}.") from None
    limits.enforce(len(data), limits.FILE_BYTES, "The file has too many bytes, uncompressed")
    return data


def _decode(data: bytes) -> str:
    declared = _ENCODING.match(data)
    name = declared[1].decode().lower() if declared else "utf-8"
    # A declaration that reads as ASCII is not in UTF-16, and "Latin-1" files come from Windows.
    name = "utf-8" if name.startswith(("utf-16", "utf-32")) else name
    name = unicode_encoding(data) or name
    if name in ("iso-8859-1", "latin-1", "latin1"):
        with contextlib.suppress(UnicodeDecodeError):
            return data.decode("cp1252")
    try:
        text = data.decode(name)
        text.encode()
    except LookupError:
        raise InputError(f"The file declares the unknown encoding {name!r}. Use UTF-8.") from None
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise InputError(
            f"The file is not SVG text in {name.upper()}: line {line} has other bytes. "
            "Save it as SVG in UTF-8, or declare its encoding."
        ) from None
    return text


class _PrologEnded(Exception):
    pass


def _entities(text: str) -> dict[str, str | None]:
    """Return the value of each declared entity, not yet expanded. An external one has None."""
    entities: dict[str, str | None] = {}

    def declare(name: str, parameter: bool, value: str | None, *_: object) -> None:
        if parameter and f"%{name};" in text:
            raise InputError(f"The file uses the parameter entity {name!r}, which is never read.")
        if not parameter:
            entities.setdefault(name, value)

    def stop(*_: object) -> None:
        raise _PrologEnded

    parser = expat.ParserCreate()
    parser.EntityDeclHandler = declare
    parser.EndDoctypeDeclHandler = parser.StartElementHandler = stop
    try:
        with contextlib.suppress(_PrologEnded):
            parser.Parse(text, True)
    except expat.ExpatError as error:
        raise InputError(f"The file is not well-formed XML: {error}. Save it as SVG.") from None
    return entities


def _check_size(text: str) -> None:
    """Count what the parser would build, entities expanded, before it builds any of it."""
    entities = _entities(text) if "<!ENTITY" in text else {}
    known: dict[str, tuple[int, int, int]] = {}

    def expanded(part: str, depth: int) -> tuple[int, int, int]:
        size, tags, values = len(part), part.count("<") - part.count("</"), part.count("=")
        uses = Counter(m[1] for m in _REFERENCE.finditer(part) if m[1] in entities)
        for name, times in uses.items():
            value = entities[name]
            if value is None:
                raise InputError(
                    f"The file uses the external entity {name!r}, which is never read. "
                    "Put its content in the file."
                )
            if name not in known:
                limits.enforce(depth, 16, f"Entity {name!r} nests too deeply", "Remove it.")
                known[name] = expanded(value, depth + 1)
            size, tags, values = (a + times * b for a, b in zip((size, tags, values), known[name]))
        return size, tags, values

    size, tags, values = expanded(text, 0)
    limits.enforce(
        size - len(text),
        limits.ENTITY_CHARACTERS,
        "The file's entities expand to too many characters",
        "Save it without entities.",
    )
    limits.enforce(tags, limits.ELEMENTS, "The file has too many elements")
    limits.enforce(values, limits.ATTRIBUTES, "The file has too many attributes")
