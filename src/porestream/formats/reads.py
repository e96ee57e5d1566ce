"""The reads of one stream, whatever its format."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from porestream.errors import PorestreamError
from porestream.formats.detect import ALIGNMENTS, ARCHIVES, SIGNAL, Format, detect_format
from porestream.formats.fastx import from_ascii, header_of, read_fasta, read_fastq, too_long
from porestream.formats.streams import Stream

if TYPE_CHECKING:
    from dnaio import SequenceRecord

# Longer than any chromosome that is read here. A stream without line ends is refused before it fills the memory.
LONGEST_SEQUENCE = 1 << 31
UPPER_CASE_DNA = bytes.maketrans(b"abcdefghijklmnopqrstuvwxyzU", b"ABCDEFGHIJKLMNOPQRSTTVWXYZT")

Keep = Callable[[str], bool]
"""Is given each read's header, or its barcode tags, just before the read is yielded, and says whether it is wanted."""


class Read(NamedTuple):
    """A sequence in upper case with T for U, and its Phred+33 qualities if the file has them."""

    header: str
    sequence: bytes
    qualities: bytes | None = None

    @property
    def id(self) -> str:
        """The header's first word."""
        return first_word(self.header)


def first_word(header: str) -> str:
    words = header.split(None, 1)
    return words[0] if words else ""


def ids_of(records: list[SequenceRecord]) -> list[bytes]:
    """Return the first word of each header, as the file had it."""
    return [first_word(from_ascii(record.name)).encode() for record in records]


def as_read(record: SequenceRecord) -> Read:
    """Convert a parser's record, which has the letters as the file has them."""
    qualities = None if record.qualities is None else record.qualities_as_bytes()
    return Read(header_of(record), record.sequence.encode().translate(UPPER_CASE_DNA), qualities)


def records_of(stream: Stream, path: Path, longest: int, keep: Keep | None = None) -> Iterator[SequenceRecord]:
    """Yield the reads of `stream`, which was opened from `path`.

    A read of over `longest` bases, damaged data or a format without bases raises PorestreamError.
    """
    found = detect_format(stream.head)
    if refusal := refusal_of(found):
        raise PorestreamError(f"{stream.label}: {refusal}")
    if found in ALIGNMENTS:
        from porestream.formats.bam import read_alignment_file

        records, keep = read_alignment_file(stream, keep), None
    elif found is Format.FAST5:
        from porestream.formats.fast5 import read_fast5

        records = read_fast5(stream, path)
    else:
        records = read_fastq(stream, longest) if found is Format.FASTQ else read_fasta(stream, longest)
    for record in records:
        if len(record) > longest:
            raise too_long(stream, longest)
        if keep is None or keep(record.name):
            yield record


def refusal_of(found: Format) -> str:
    """Return why a format gives no reads, and the remedy. It is empty for the formats that do."""
    if found in SIGNAL:
        return f"{found.value} holds signal, not bases; basecall it first, for example with Dorado"
    if found in ARCHIVES:
        return f"this is a {found.value} archive; unpack it, and give the files or their folder"
    if found is Format.UTF16:
        return "this is UTF-16 text; save it as plain ASCII or UTF-8"
    if found is Format.OTHER:
        return "this is not a sequence file; give FASTA, FASTQ, SAM, BAM, CRAM or FAST5"
    return ""
