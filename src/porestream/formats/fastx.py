"""FASTA and FASTQ as dnaio's records, with what those cannot hold escaped."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import chain
from typing import TYPE_CHECKING

from porestream.errors import PorestreamError
from porestream.formats._bases import Extractor, LetterError, LineEndError
from porestream.formats.streams import BYTE_ORDER_MARK, DamagedError, Stream

# dnaio takes 3 MB, which counting the k-mers of one file does without.
if TYPE_CHECKING:
    import dnaio

# The first chunk is small, for those who want only the first read. The others make few calls per read.
_FIRST_CHUNK_BYTES, _CHUNK_BYTES = 1 << 14, 1 << 18
# A header may be longer than its read, since Dorado lists modified bases in it.
_LONGEST_HEADER = 1 << 26
# dnaio takes ASCII only, so other bytes pass through it as this mark and two hex digits.
_ESCAPE = "\x1a"
_NOT_ASCII = re.compile(rb"[\x80-\xff]")
_LONE_RETURN = re.compile(rb"\r(?!\n)")
_ESCAPED = re.compile(rb"\x1a([0-9a-f]{2})")


class TooLongError(PorestreamError):
    """A sequence that is longer than the caller allows."""


def read_fasta(stream: Stream, longest: int) -> Iterator[dnaio.SequenceRecord]:
    """Yield the records of FASTA, without the blanks among their bases and without the parents of duplex reads."""
    return chain.from_iterable(_records_by_chunk(stream, longest, is_fastq=False))


def read_fastq(stream: Stream, longest: int) -> Iterator[dnaio.SequenceRecord]:
    """Yield the records of FASTQ, wrapped or not, without the parents of duplex reads."""
    return chain.from_iterable(_records_by_chunk(stream, longest, is_fastq=True))


def broken_record(stream: Stream, format_name: str, line: int, cause: object) -> PorestreamError:
    if isinstance(cause, LineEndError):
        return old_line_ends(stream)
    return DamagedError(
        f"{stream.label}, line {line}: broken {format_name} record ({' '.join(str(cause).split())}); "
        "the file is cut short or damaged, so copy it again"
    )


def old_line_ends(stream: Stream) -> PorestreamError:
    return PorestreamError(f"{stream.label}: its lines end in CR alone; convert it with `tr '\\r' '\\n'`")


def too_long(stream: Stream, longest: int) -> TooLongError:
    """Return the error for a sequence of over `longest` bases."""
    return TooLongError(
        f"{stream.label}: holds a sequence of over {longest:,} bases, which is the limit here; "
        "give reads and not genomes, or raise --max-memory if that is low"
    )


def header_of(record: dnaio.SequenceRecord) -> str:
    """Return the record's header line as the file had it."""
    return from_ascii(record.name)


def to_ascii(text: bytes) -> bytes:
    """Escape a header so that a dnaio record can carry it."""
    if text.isascii():
        return text
    return _NOT_ASCII.sub(lambda match: b"\x1a%02x" % match[0][0], text.replace(BYTE_ORDER_MARK, b""))


def from_ascii(text: str) -> str:
    """Undo `to_ascii`."""
    if _ESCAPE not in text:
        return text
    raw = _ESCAPED.sub(lambda match: bytes.fromhex(match[1].decode()), text.encode())
    return raw.decode(errors="backslashreplace")


def _ascii_chunks(stream: Stream) -> Iterator[bytes]:
    size = _FIRST_CHUNK_BYTES
    while chunk := stream.read(size):
        yield to_ascii(chunk)
        size = _CHUNK_BYTES


def _records_by_chunk(stream: Stream, longest: int, is_fastq: bool) -> Iterator[list[dnaio.SequenceRecord]]:
    """A sequence far over `longest` is refused before it is in memory."""
    from dnaio import SequenceRecord

    extractor = Extractor(1, as_records=True)
    extractor.begin(is_fastq)
    try:
        for chunk in _ascii_chunks(stream):
            # A line of FASTA may end in CR alone.
            extractor.feed(chunk if is_fastq or b"\r" not in chunk else _LONE_RETURN.sub(b"\n", chunk))
            yield extractor.take_records(SequenceRecord)
            if extractor.length > longest or extractor.column > max(longest, _LONGEST_HEADER):
                raise too_long(stream, longest)
        extractor.end()
    except ValueError as cause:
        yield extractor.take_records(SequenceRecord)
        if isinstance(cause, LetterError):
            raise PorestreamError(
                f"{stream.label}: FASTA record {extractor.reads + 1} {str(cause).removeprefix('it ')}; "
                "check that the file is FASTA throughout"
            ) from None
        raise broken_record(stream, "FASTQ" if is_fastq else "FASTA", extractor.line, cause) from None
    yield extractor.take_records(SequenceRecord)
