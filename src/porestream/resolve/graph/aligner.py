"""Align reads to the segments. _seeds.pyx has the index, and _mapper.pyx the search."""

import itertools
import threading
from collections.abc import Iterable, Iterator
from typing import Self

from porestream.formats.reads import Read
from porestream.resolve.graph._mapper import Mapper
from porestream.resolve.graph._seeds import SeedIndex
from porestream.resolve.graph.assembly_graph import AssemblyGraph
from porestream.resolve.graph.base_alignments import BaseAlignment, base_alignments
from porestream.resolve.graph.hits import AlignedRead, Hit, merge_hits
from porestream.runtime.threads import ordered_map

# A longer sequence is aligned in pieces, whose hits are merged again. This bounds a thread's memory.
_BASES_PER_PIECE = 200_000
# A thread's share of work. Each read counts for some bases more, so that reads without a sequence fill a batch too.
_BASES_PER_BATCH = 300_000
_EXTRA_BASES_PER_READ = 500


class Aligner:
    """Finds a read's hits, which depend on that read and the graph alone. Any number of threads may use it.

    Of two hits that share half of the shorter, the worse is left out, unless it has `own_bases` that no better one has.
    """

    def __init__(self, graph: AssemblyGraph, own_bases: int = _BASES_PER_PIECE) -> None:
        self._graph, self._own_bases = graph, own_bases
        self._index: SeedIndex | None = None
        self._lock, self._local = threading.Lock(), threading.local()

    @classmethod
    def of_sequences(cls, sequences: Iterable[bytes], own_bases: int = _BASES_PER_PIECE) -> Self:
        """Return an aligner to these sequences, which are its segments in this order."""
        graph = AssemblyGraph()
        for number, sequence in enumerate(sequences):
            graph.add_segment(str(number), sequence, 0)
        return cls(graph, own_bases)

    def __deepcopy__(self, memo: object) -> Self:
        return self

    def align_all(self, items: Iterable[Read | AlignedRead], threads: int) -> Iterator[AlignedRead]:
        """Yield each read with its hits, in the order given. Those that are aligned already pass through."""

        def align(batch: list[Read | AlignedRead]) -> list[AlignedRead]:
            return [self._align(item) if isinstance(item, Read) else item for item in batch]

        return itertools.chain.from_iterable(ordered_map(align, _batches(items), threads))

    def hits(self, sequence: bytes) -> tuple[Hit, ...]:
        """Return the best hit of each part of a sequence, in order along it."""
        return merge_hits(self._unmerged_hits(sequence))

    def alignments(self, sequence: bytes) -> Iterator[BaseAlignment]:
        """Yield a sequence's alignments base by base, which takes far longer than its hits do."""
        return base_alignments(self._graph, self._unmerged_hits, sequence)

    def release_index(self) -> None:
        """Give the index's memory back. It is built again when it is next needed."""
        with self._lock:
            self._index, self._local = None, threading.local()

    def _unmerged_hits(self, sequence: bytes) -> Iterator[Hit]:
        mapper = self._own_mapper()
        for start in range(0, len(sequence), _BASES_PER_PIECE):
            hits = map(Hit._make, mapper.hits(sequence[start : start + _BASES_PER_PIECE]))
            yield from (hit.moved(start) for hit in hits) if start else hits

    def _own_mapper(self) -> Mapper:
        """Return this thread's mapper."""
        with self._lock:
            if self._index is None:
                self._index = SeedIndex(self._graph.sequences)
            if not hasattr(self._local, "mapper"):
                self._local.mapper = Mapper(self._index, self._own_bases)
            mapper: Mapper = self._local.mapper
            return mapper

    def _align(self, read: Read) -> AlignedRead:
        sequence = read.sequence
        return AlignedRead(
            read.id,
            bases=len(sequence),
            length=len(sequence),
            hits=self.hits(sequence),
            sequence=sequence,
            has_other_letters=bool(sequence.translate(None, b"ACGT")),
            original=read,
        )


def _batches(items: Iterable[Read | AlignedRead]) -> Iterator[list[Read | AlignedRead]]:
    batch, bases = [], 0
    for item in items:
        batch.append(item)
        bases += len(item.sequence) + _EXTRA_BASES_PER_READ
        if bases >= _BASES_PER_BATCH:
            yield batch
            batch, bases = [], 0
    if batch:
        yield batch
