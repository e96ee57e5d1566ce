"""Read an input file: long reads, or their alignments to the segments as PAF, SAM, BAM or CRAM."""

import io
import re
from collections.abc import Iterator
from itertools import groupby
from pathlib import Path
from typing import Any, NamedTuple

from porestream.errors import PorestreamError
from porestream.formats.detect import ALIGNMENTS, Format, detect_format
from porestream.formats.fastx import too_long
from porestream.formats.reads import Keep, Read, as_read, records_of
from porestream.formats.streams import Stream, open_stream
from porestream.resolve import thresholds
from porestream.resolve.graph.assembly_graph import AssemblyGraph
from porestream.resolve.graph.hits import AlignedRead, Hit, as_hit, merge_hits

LONGEST_READ = 10_000_000

_LONGEST_PAF_LINE = 4 * LONGEST_READ
_CIGAR = re.compile(r"(\d+)([MIDNSHP=X])")


class _PafLine(NamedTuple):
    name: str
    read_length: int
    hit: Hit | None  # None if the line is for an unaligned read or a secondary alignment


class _SamAlignment(NamedTuple):
    segment_name: str
    start: int
    is_reverse: bool
    cigar: str
    quality: int
    edits: int


def read_input(path: Path, graph: AssemblyGraph) -> Iterator[Read | AlignedRead]:
    """Yield a file's reads: with their hits if it has alignments to this graph, and else as they are."""
    with open_stream(path) as stream:
        yield from read_stream(stream, path, graph)


def read_stream(
    stream: Stream, path: Path, graph: AssemblyGraph, keep: Keep | None = None, longest: int = LONGEST_READ
) -> Iterator[Read | AlignedRead]:
    """Like `read_input`, for a stream that was opened from `path`, and the reads that `keep` accepts."""
    found = detect_format(stream.head)
    if found in ALIGNMENTS:
        return _from_bam(stream, graph, keep, longest)
    if found is Format.OTHER:
        return (read for read in _from_paf(stream, graph) if keep is None or keep(read.name))
    return map(as_read, records_of(stream, path, longest, keep))


def _from_paf(stream: Stream, graph: AssemblyGraph) -> Iterator[AlignedRead]:
    """A read's lines must follow each other, as aligners write them."""
    file = io.BufferedReader(stream, 1 << 17)
    lines = enumerate(iter(lambda: file.readline(_LONGEST_PAF_LINE), b""), 1)
    parsed = (_parse_paf(stream, number, line.rstrip().split(b"\t"), graph) for number, line in lines if line.strip())
    for (name, length), own in groupby(parsed, key=lambda line: (line.name, line.read_length)):
        yield AlignedRead(name, bases=length, length=length, hits=merge_hits(line.hit for line in own if line.hit))


def _parse_paf(stream: Stream, line: int, fields: list[bytes], graph: AssemblyGraph) -> _PafLine:
    try:
        length, start, end, size, node_start, node_end, matches, block, quality = (
            int(fields[column]) for column in (1, 2, 3, 6, 7, 8, 9, 10, 11)
        )
        strand, tags = fields[4], fields[12:]
        is_in_range = 0 <= start <= end <= length < 1 << 31 and 0 <= node_start <= node_end <= size
        if not is_in_range or strand not in (b"+", b"-", b"*"):
            raise ValueError
    except (ValueError, IndexError):
        if line == 1:
            raise PorestreamError(
                f"{stream.label}: this is neither reads nor alignments; give FASTA, FASTQ, SAM, BAM, CRAM or PAF"
            ) from None
        raise PorestreamError(
            f"{stream.label}, line {line}: broken PAF line; the file is cut short or damaged, so copy it again"
        ) from None
    name, target = (field.decode(errors="backslashreplace") for field in (fields[0], fields[5]))
    if strand == b"*" or b"tp:A:S" in tags or end == start or node_end == node_start:
        return _PafLine(name, length, None)
    node = graph.node_named.get(target)
    if node is None or graph.length(node) != size:
        raise PorestreamError(
            f"{stream.label}, line {line}: the graph has no segment {target!r} of {size:,} bases; "
            "align the reads to this graph's segments"
        )
    hit = as_hit(
        graph,
        node,
        is_reverse=strand == b"-",
        on_read=(start, end),
        on_node=(node_start, node_end),
        quality=quality,
        error=1 - matches / max(1, block),
    )
    is_base_level = any(tag.startswith((b"NM:", b"cg:")) for tag in tags)
    return _PafLine(name, length, hit if is_base_level else _extended(hit, length, size))


def _extended(hit: Hit, read_length: int, node_length: int) -> Hit:
    """Return a hit that was made from seeds alone, with the bases beyond its outermost seeds."""
    before = min(thresholds.UNSEEDED_HIT_END, hit.read_start, hit.start)
    after = min(thresholds.UNSEEDED_HIT_END, read_length - hit.read_end, node_length - hit.end)
    return hit._replace(
        read_start=hit.read_start - before, read_end=hit.read_end + after, start=hit.start - before, end=hit.end + after
    )


def _from_bam(stream: Stream, graph: AssemblyGraph, keep: Keep | None, longest: int) -> Iterator[Read | AlignedRead]:
    """A file that is unaligned, or aligned to something else than the segments, gives its reads."""
    from porestream.formats.bam import as_sequenced, primary_records

    is_aligned = None
    for record in primary_records(stream, keep):
        if is_aligned is None:
            targets = list(zip(record.header.references, record.header.lengths, strict=True))
            is_aligned = bool(targets) and all(
                name in graph.node_named and graph.length(graph.node_named[name]) == size for name, size in targets
            )
            is_sorted = bool(re.match(r"@HD.*\tSO:coordinate", str(record.header)))
        if record.query_length > longest:
            raise too_long(stream, longest)
        read = as_read(as_sequenced(record))
        if not is_aligned:
            yield read
            continue
        try:
            found = [_sam_hit(graph, alignment) for alignment in _sam_alignments(record)]
        except (KeyError, TypeError, ValueError):
            raise PorestreamError(
                f"{stream.label}: the read {read.id!r} has a broken alignment or tag; align the reads again"
            ) from None
        length = found[0][1] if found else len(read.sequence)
        yield AlignedRead(
            read.id,
            bases=length,
            length=length,
            hits=merge_hits(hit for hit, read_length in found if read_length == length),
            sequence=read.sequence if len(read.sequence) == length else b"",
            is_sorted=is_sorted,
            original=read if len(read.sequence) == length else None,
        )


def _sam_alignments(record: Any) -> Iterator[_SamAlignment]:
    """Yield a primary record's own alignment, and then the supplementary ones that its SA tag lists."""
    if record.is_unmapped:
        return
    if record.has_tag("NM"):
        edits = record.get_tag("NM")
    else:
        edits = record.query_alignment_length // thresholds.BASES_PER_ASSUMED_ERROR
    yield _SamAlignment(
        record.reference_name,
        record.reference_start,
        record.is_reverse,
        record.cigarstring or "",
        record.mapping_quality,
        int(edits),
    )
    if record.has_tag("SA"):
        for entry in filter(None, str(record.get_tag("SA")).split(";")):
            name, position, strand, cigar, quality, edits = entry.rsplit(",", 5)
            yield _SamAlignment(name, int(position) - 1, strand == "-", cigar, int(quality), int(edits))


def _sam_hit(graph: AssemblyGraph, alignment: _SamAlignment) -> tuple[Hit, int]:
    """Return the alignment as a hit, and the length of the whole read."""
    runs = [(int(size), kind) for size, kind in _CIGAR.findall(alignment.cigar)]
    on_read = sum(size for size, kind in runs if kind in "MI=X")
    on_node = sum(size for size, kind in runs if kind in "MDN=X")
    node, start = graph.node_named[alignment.segment_name], alignment.start
    if not (on_read and 0 <= start < start + on_node <= graph.length(node)):
        raise ValueError
    clip_before, clip_after = (size if kind in "SH" else 0 for size, kind in (runs[0], runs[-1]))
    if alignment.is_reverse:
        clip_before, clip_after = clip_after, clip_before
    hit = as_hit(
        graph,
        node,
        is_reverse=alignment.is_reverse,
        on_read=(clip_before, clip_before + on_read),
        on_node=(start, start + on_node),
        quality=alignment.quality,
        error=alignment.edits / max(on_read, on_node),
    )
    return hit, clip_before + on_read + clip_after
