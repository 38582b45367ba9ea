"""Unpacking zstd, xz and bzip2 a piece at a time. Their decompressors work alike."""

import sys
from collections.abc import Callable, Iterator
from typing import Any

from ruleproof.base.errors import BadInput

LONGEST_SIGNATURE = 10

_PIECE = 2**16
_MOST_MEMORY = 2**28  # for xz, whose header says how much it wants
_SKIPPED_FRAME = b"\x2a\x4d\x18"  # Parallel zstd programs begin with one.


def packing(head: bytes) -> str | None:
    if head.startswith(b"\x28\xb5\x2f\xfd") or (head[1:4] == _SKIPPED_FRAME and head[0] >> 4 == 5):
        return "zstd"
    if head.startswith(b"\xfd7zXZ"):
        return "xz"
    return "bzip2" if head.startswith(b"BZh") and head[4:10] == b"1AY&SY" else None


def unpacked(name: str, pieces: Iterator[bytes]) -> Iterator[tuple[int, bytes]]:
    """Each piece, with the number of packed bytes taken so far. Data that ends too soon raises EOFError."""
    new, errors = _decompressor(name)
    member, taken = new(), 0
    for packed in pieces:
        taken += len(packed)
        while packed or not (member.eof or member.needs_input):
            if member.eof:
                if not (packed := packed.lstrip(b"\0")):
                    break
                member = new()
            try:
                piece = member.decompress(packed, _PIECE)
            except errors:
                raise BadInput(f"the {name} data is damaged") from None
            yield taken, piece
            packed = member.unused_data if member.eof else b""
    if not member.eof:
        raise EOFError


def _decompressor(name: str) -> tuple[Callable[[], Any], type[Exception]]:
    if name == "bzip2":
        import bz2

        return bz2.BZ2Decompressor, OSError
    if name == "xz":
        import lzma

        return lambda: lzma.LZMADecompressor(memlimit=_MOST_MEMORY), lzma.LZMAError
    if sys.version_info >= (3, 14):
        from compression import zstd
    else:
        from backports import zstd
    return zstd.ZstdDecompressor, zstd.ZstdError
