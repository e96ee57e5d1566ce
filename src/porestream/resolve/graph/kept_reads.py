"""The reads that may be needed again: their hits in memory, and their bases in a temporary file."""

import os
import struct
import tempfile
from pathlib import Path
from typing import IO, NamedTuple

from porestream.formats.genomes import reverse_complement
from porestream.resolve.graph.assembly_graph import AssemblyGraph
from porestream.resolve.graph.hits import AlignedRead, Hit, reverse_hits

# A hit takes a fifth of the memory this way.
_PACKED_HIT = struct.Struct("6qd")


class _Entry(NamedTuple):
    file: IO[bytes]
    file_offset: int
    stored_bases: int
    length: int
    packed_hits: bytes


class KeptReads:
    """Gives back either strand of a read by its number. Reads are numbered from 0 as they are added."""

    def __init__(self, graph: AssemblyGraph, scratch: Path) -> None:
        self._graph, self._scratch = graph, scratch
        self._file = tempfile.TemporaryFile(dir=scratch)  # noqa: SIM115
        self._file_size = 0
        self._entries: list[_Entry] = []
        self.have_sequences = False  # whether any read came with its bases, as those from PAF do not
        self.hit_count = 0

    def __len__(self) -> int:
        return len(self._entries)

    def __deepcopy__(self, memo: object) -> "KeptReads":
        """The copy finds the reads so far in this one's file, which must stay open, and has its own for later ones."""
        copy = KeptReads(self._graph, self._scratch)
        copy._entries, copy.have_sequences, copy.hit_count = list(self._entries), self.have_sequences, self.hit_count
        return copy

    def add(self, read: AlignedRead) -> None:
        packed_hits = b"".join(_PACKED_HIT.pack(*hit) for hit in read.hits)
        self._entries.append(_Entry(self._file, self._file_size, len(read.sequence), read.length, packed_hits))
        self._file_size += self._file.write(read.sequence)
        self.have_sequences = self.have_sequences or bool(read.sequence)
        self.hit_count += len(read.hits)

    def length(self, read: int) -> int:
        return self._entries[read].length

    def hits(self, read: int, is_reverse: bool = False) -> tuple[Hit, ...]:
        entry = self._entries[read]
        hits = tuple(map(Hit._make, _PACKED_HIT.iter_unpack(entry.packed_hits)))
        return reverse_hits(self._graph, hits, entry.length) if is_reverse else hits

    def sequence(self, read: int, is_reverse: bool = False) -> bytes:
        entry = self._entries[read]
        entry.file.flush()
        sequence = os.pread(entry.file.fileno(), entry.stored_bases, entry.file_offset)
        return reverse_complement(sequence) if is_reverse else sequence

    def close(self) -> None:
        self._file.close()
