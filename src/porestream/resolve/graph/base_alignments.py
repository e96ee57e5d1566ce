"""Align a consensus to the segments base by base. minimap2's library does that, as it keeps a long indel whole."""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from porestream.formats.genomes import reverse_complement
from porestream.resolve.graph._mapper import Mapper
from porestream.resolve.graph._seeds import SeedIndex
from porestream.resolve.graph.assembly_graph import AssemblyGraph
from porestream.resolve.graph.hits import Hit
from porestream.resolve.thresholds import WHOLE_HIT_SHARE

# A short segment that a long one hides is clearly the best hit of some window of this length.
_WINDOW = 400
_MIN_WINDOW_QUALITY = 30

FindHits = Callable[[bytes], Iterable[Hit]]


class BaseAlignment(NamedTuple):
    """The fields have mappy's names. `ctg` is a segment's forward node, and `mlen` the number of equal bases."""

    ctg: int
    strand: int
    q_st: int
    q_en: int
    r_st: int
    r_en: int
    mlen: int
    cigar: list[list[int]]


def base_alignments(graph: AssemblyGraph, find_hits: FindHits, sequence: bytes) -> Iterator[BaseAlignment]:
    """Yield the alignment of each part of a sequence to the segment that is most like it."""
    import mappy

    for hit in _locally_best_hits(graph, find_hits, sequence):
        start, bases = hit.start, graph.sequences[hit.node][hit.start : hit.end]
        if hit.node & 1:
            start, bases = graph.length(hit.node) - hit.end, reverse_complement(bases)
        aligner = mappy.Aligner(seq=bases.decode(), preset="map-ont", w=5, best_n=1, n_threads=1)
        for found in aligner.map(sequence[hit.read_start : hit.read_end]):
            if found.is_primary:
                on_sequence = hit.read_start + found.q_st, hit.read_start + found.q_en
                on_segment = start + found.r_st, start + found.r_en
                yield BaseAlignment(hit.node & ~1, found.strand, *on_sequence, *on_segment, found.mlen, found.cigar)


def _locally_best_hits(graph: AssemblyGraph, find_hits: FindHits, sequence: bytes) -> list[Hit]:
    """Return the hits. A long one gives way where a whole short segment fits better, as a repeat's variant may."""
    hits = list(find_hits(sequence))
    hidden = min(_hidden_hits(graph, find_hits, sequence, hits), key=lambda hit: hit.error, default=None)
    if hidden is None:
        return hits
    before = _locally_best_hits(graph, find_hits, sequence[: hidden.read_start])
    after = _locally_best_hits(graph, find_hits, sequence[hidden.read_end :])
    return [*before, hidden, *(hit.moved(hidden.read_end) for hit in after)]


def _hidden_hits(graph: AssemblyGraph, find_hits: FindHits, sequence: bytes, hits: list[Hit]) -> Iterator[Hit]:
    """Yield the hits of whole segments that are best in a window, and lie within longer `hits` on other nodes."""
    in_windows = [
        hit.moved(start)
        for start in range(0, len(sequence), _WINDOW // 2)
        for hit in find_hits(sequence[start : start + _WINDOW])
        if hit.quality >= _MIN_WINDOW_QUALITY and graph.length(hit.node) < len(sequence)
    ]
    for node in sorted({hit.node for hit in in_windows}):
        mapper = Mapper(SeedIndex([graph.sequences[node], graph.sequences[node ^ 1]]), len(sequence))
        for hit in map(Hit._make, mapper.hits(sequence)):
            is_whole = hit.node == 0 and hit.length >= WHOLE_HIT_SHARE * graph.length(node)
            if is_whole and any(one.node == node and _shared(one, hit) > 0 for one in in_windows):
                covering = [one for one in hits if 2 * _shared(one, hit) > hit.length]
                if covering and all(one.node != node and one.length > hit.length for one in covering):
                    yield hit._replace(node=node)


def _shared(one: Hit, other: Hit) -> int:
    return min(one.read_end, other.read_end) - max(one.read_start, other.read_start)
