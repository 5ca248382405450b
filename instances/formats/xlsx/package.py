"""The XML parts of a workbook's archive. Tags match in any namespace, so Strict OOXML is read."""

import posixpath
from collections.abc import Iterator
from contextlib import suppress
from io import BytesIO
from typing import NamedTuple
from urllib.parse import unquote
from xml.etree.ElementTree import Element, fromstring, iterparse
from xml.parsers import expat
from zipfile import ZipFile


class Link(NamedTuple):
    kind: str  # such as worksheet or sharedStrings
    part: str


class Part:
    def __init__(self, archive: ZipFile, name: str) -> None:
        self.xml = archive.read(name)
        self.namespace = _namespace(self.xml)

    def root(self) -> Element:
        return fromstring(self.xml)

    def elements(self, *names: str) -> Iterator[tuple[str, Element]]:
        """Each element with one of these names. It is emptied afterwards, to save memory."""
        tags = {self.namespace + name: name for name in names}
        for _, element in iterparse(BytesIO(self.xml)):
            if element.tag in tags:
                yield tags[element.tag], element
                element.clear()

    def text_of(self, string: Element) -> str:
        """A string's text, in one piece or in formatted runs, without its phonetic guide."""
        text, run = self.namespace + "t", self.namespace + "r"
        return "".join(holder.findtext(text, "") for holder in (string, *string.findall(run)))


def links(archive: ZipFile, source: str = "") -> dict[str, Link]:
    """The parts that `source`, or else the archive itself, refers to, by their ids."""
    folder, name = posixpath.split(source)
    names = {member.lower(): member for member in archive.namelist()}
    listing = names.get(posixpath.join(folder, "_rels", f"{name}.rels").lower())
    found = {}
    for link in Part(archive, listing).root() if listing else ():
        path = posixpath.normpath(posixpath.join("/", folder, unquote(link.attrib["Target"])))[1:]
        if path.lower() in names:
            kind = link.attrib["Type"].rpartition("/")[2]
            found[link.attrib["Id"]] = Link(kind, names[path.lower()])
        elif link.attrib["Type"].endswith("/worksheet"):
            raise ValueError(f"{path} is missing")
    return found


def is_set(element: Element, attribute: str, default: str = "0") -> bool:
    return element.get(attribute, default) in ("1", "true")


def _namespace(xml: bytes) -> str:
    """The root's, in braces. A document type is refused, as its entities could fill the memory."""
    roots = []

    def refuse(*_: object) -> None:
        raise ValueError("it declares a document type")

    def stop(tag: str, _: object) -> None:
        roots.append(tag)
        raise StopIteration

    parser = expat.ParserCreate(namespace_separator="}")
    parser.StartDoctypeDeclHandler, parser.StartElementHandler = refuse, stop
    with suppress(StopIteration):
        parser.Parse(xml, True)
    uri = roots[0].rpartition("}")[0]
    return f"{{{uri}}}" if uri else ""
