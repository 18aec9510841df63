"""XML files to trees, in whatever encoding they were saved, and without following anything they point to."""

from __future__ import annotations

import codecs
import os
import re
from pathlib import Path

from lxml import etree

from ...errors import PageError, cannot_open

# How a file starts tells these encodings for certain, whereas editors leave the declaration stale.
ENCODING_OF_START = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
    (b"<\0", "utf-16-le"),
    (b"\0<", "utf-16-be"),
)
DECLARED_ENCODING = re.compile(rb"""\s*<\?xml[^>]*?encoding\s*=\s*["']([\w.:-]+)""")
LIMIT_OF_MESSAGE = {  # libxml2's words differ from version to version
    "Excessive depth": "its elements are nested over 256 deep; put its regions side by side",
    "amplification|entity reference loop": "its entities expand to many times its size; write them out",
    "(?i)huge|too long|too big": "a name has over 50,000 characters, or a text or value over 10 MB; shorten it",
}
PADDING = "\ufeff\0\x1a \t\r\n"  # marks and fill bytes that old programs leave around a file


def parse_xml(path: str | os.PathLike[str]) -> etree._Element:
    """The root element of an XML file."""
    try:
        content = Path(path).read_bytes()
    except OSError as error:
        raise PageError(cannot_open(path, error)) from error
    return parse_bytes(content, str(path))


def parse_bytes(content: bytes, name: str) -> etree._Element:
    """The root element of XML content; `name` is for messages."""
    encoding = _encoding(content)
    try:
        text = content.decode(encoding).strip(PADDING)
    except (UnicodeError, LookupError) as error:
        raise PageError(
            f"{name}: cannot be read as {encoding} ({error}); save it as UTF-8, and declare that"
        ) from error
    if not text:
        raise PageError(f"{name}: the file is empty; copy or export it again")
    parser = etree.XMLParser(encoding="utf-8", resolve_entities="internal", load_dtd=False, no_network=True)
    try:
        return etree.fromstring(text.encode(), parser)
    except etree.XMLSyntaxError as error:
        if limit := next((text for words, text in LIMIT_OF_MESSAGE.items() if re.search(words, error.msg)), None):
            raise PageError(f"{name}: it passes a limit of the XML reader, since {limit}") from error
        remedy = "external entities are never read" if "<!DOCTYPE" in text else "mend it or export it again"
        raise PageError(f"{name}: not well-formed XML ({error.msg}); {remedy}") from error


def _encoding(content: bytes) -> str:
    for start, encoding in ENCODING_OF_START:
        if content.startswith(start):
            return encoding
    match = DECLARED_ENCODING.match(content)
    declared = match[1].decode() if match else "utf-8"
    # A declaration that could be read as ASCII is not in a wide encoding, whatever it says.
    return "utf-8" if declared.lower().startswith(("utf-16", "utf-32")) else declared
