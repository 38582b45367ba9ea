"""A Strict Open XML workbook, turned into the usual kind. The two differ in their namespaces and their times."""

import io
import re
from collections.abc import Iterator
from datetime import datetime, timedelta
from typing import IO
from zipfile import ZIP_DEFLATED, ZipFile

_STRICT = b"http://purl.oclc.org/ooxml/"
_NAMESPACE = re.compile(rb'(?<==["\'])' + re.escape(_STRICT) + rb"(spreadsheetml|officeDocument|drawingml)/")
_FINE_TIME = re.compile(rb"(?<=<v>)([0-9]{4}-[0-9]{2}-[0-9]{2}T)?([0-9]{2}:[0-9]{2}:[0-9]{2}\.[0-9]{4,})")
_PIECE = 2**20


def transitional(data: bytes) -> bytes:
    source, result = ZipFile(io.BytesIO(data)), io.BytesIO()
    if "xl/workbook.xml" not in source.namelist() or _STRICT not in source.open("xl/workbook.xml").read(_PIECE):
        return data
    with ZipFile(result, "w", ZIP_DEFLATED, compresslevel=1) as target:
        for name in dict.fromkeys(source.namelist()):
            with source.open(name) as old, target.open(name, "w") as new:
                for piece in _pieces(old):
                    piece = _NAMESPACE.sub(rb"http://schemas.openxmlformats.org/\1/2006/", piece)
                    new.write(_FINE_TIME.sub(_rounded, piece))
    return result.getvalue()


def _pieces(file: IO[bytes]) -> Iterator[bytes]:
    """Each ends just before a tag, if it has one."""
    rest = b""
    while piece := file.read(_PIECE):
        cut = piece.rfind(b"<")
        cut = len(piece) if cut < 0 else cut
        yield rest + piece[:cut]
        rest = piece[cut:]
    yield rest


def _rounded(found: re.Match[bytes]) -> bytes:
    """A time is written out from a binary fraction of a day, and openpyxl would cut 00.2499999 to 00.249."""
    moment = datetime.fromisoformat(((found[1] or b"2000-01-01T") + found[2]).decode()) + timedelta(microseconds=500)
    return (moment if found[1] else moment.time()).isoformat(timespec="milliseconds").encode()
