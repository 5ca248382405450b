"""Finding the JSON objects in a program's output, whatever log and encoding they come in."""

import codecs
import json
import locale
import re
from collections.abc import Collection, Iterable, Iterator
from itertools import chain, tee
from typing import Any, NamedTuple

# Byte-order marks, the zero bytes of UTF-16 within other text, and a terminal's colours.
_NOISE = re.compile("[\ufeff\0]|\udcff\udcfe|\udcfe\udcff|\x1b\\[[0-?]*[ -/]*[@-~]")
_OPENING = re.compile(r'\{\s*(?:["}]|\Z)')
_UNDECODED = re.compile("[\udc80-\udcff]")
_CODE_PAGES = ("cp1252", "cp1250", "cp1251", "cp1254", "cp850", "cp932", "gbk", "cp949")
_LONG = 2**16  # characters; a longer object is parsed again only when it may be complete


class Found(NamedTuple):
    document: dict[str, Any] | None  # None for what begins as an object and is none
    begins_line: bool
    text: str
    error: str = ""


def objects_in(chunks: Iterable[bytes], labels: Collection[str]) -> Iterator[Found]:
    """Each object as soon as it is complete. `labels` help to tell one code page from another."""
    chunks, head = iter(chunks), b""
    while len(head) < 4 and (chunk := next(chunks, b"")):
        head += chunk
    chunks = chain([head], chunks)
    if not (encoding := json.detect_encoding(head)).startswith("utf-8"):
        wide, chunks = tee(chunks)
        found = _scan(codecs.iterdecode(wide, encoding, "replace"), labels)
        if first := next(found, None):  # else only its first bytes looked like UTF-16
            del chunks  # so that the output is no longer kept
            yield from chain([first], found)
            return
    yield from _scan(codecs.iterdecode(chunks, "utf-8", "surrogateescape"), labels)


def _scan(pieces: Iterable[str], labels: Collection[str]) -> Iterator[Found]:
    text = ""
    for piece in chain(pieces, [None]):
        fresh = "\n" if piece is None else piece.replace("\r", "\n")
        if piece is not None and len(text) > _LONG and not _may_end(text, fresh):
            text += fresh
            continue
        text = _NOISE.sub("", text + fresh)
        place = line = 0  # where to go on, and where the latest object that began a line ended
        while opening := _OPENING.search(text, place):
            start = opening.start()
            lead = text[max(line, text.rfind("\n", 0, start) + 1) : start].strip()
            try:
                document, place = json.JSONDecoder().raw_decode(text, start)
            except (ValueError, RecursionError) as error:
                if piece is not None and text.find("\n", getattr(error, "pos", start)) < 0:
                    text = lead[-1:] + text[start:]  # the rest is yet to come
                    break
                place = start + 1
                yield Found(
                    None, not lead, text[start : start + 200], getattr(error, "msg", str(error))
                )
                continue
            line = line if lead else place
            source = text[start:place]
            yield Found(_recoded(source, labels) or document, not lead, source)
        else:
            tail = max(line, text.rfind("\n") + 1)
            text = text[tail:place].strip()[-1:] + text[max(tail, place) :][-200:]


def _may_end(text: str, fresh: str) -> bool:
    """Braces in names can mislead the count, so it only says when to try."""
    depth = sum(part.count("{") - part.count("}") for part in (text, fresh))
    return depth <= 0 or re.search(r"\n\}|\}\n+\{", text[-2:] + fresh) is not None


def _recoded(source: str, labels: Collection[str]) -> dict[str, Any] | None:
    """An object that is not UTF-8, read in the code page that spells most of the labels."""
    if not _UNDECODED.search(source):
        return None
    raw = source.encode(errors="surrogateescape")
    readings = (raw.decode(page, "replace") for page in (locale.getencoding(), *_CODE_PAGES))
    telling = [label for label in labels if not label.isascii()][:100]
    best = max(readings, key=lambda text: (sum(x in text for x in telling), "\ufffd" not in text))
    try:
        return dict(json.loads(best))
    except ValueError:
        return None
