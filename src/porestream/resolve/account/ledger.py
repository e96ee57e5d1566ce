"""Give each read a fate as it comes, and keep what the verdict will need."""

from collections.abc import Iterator
from enum import StrEnum
from pathlib import Path
from typing import IO, NamedTuple

from porestream.formats.read_writer import as_record
from porestream.formats.reads import Read
from porestream.resolve.account import thresholds
from porestream.resolve.account.control_strand import is_control
from porestream.resolve.account.coverage import Coverage
from porestream.resolve.account.sample import Sample
from porestream.resolve.account.stretches import bases_in, unaligned_parts, without_junk
from porestream.resolve.graph.assembly_graph import AssemblyGraph
from porestream.resolve.graph.hits import AlignedRead

# The files that a ledger keeps in its folder. They only grow.
LOGS = ("sample", "unexplained")


class Fate(StrEnum):
    """What a read is. The values are stored in summaries and checkpoints."""

    ALIGNED = "aligned"
    PARTLY_ALIGNED = "partly aligned"  # it also has a stretch that the graph lacks
    UNALIGNED = "unaligned"
    CONTROL = "control strand"
    JUNK = "junk"
    SHORT = "too short"  # to need explaining

    @property
    def has_hits(self) -> bool:
        return self in (Fate.ALIGNED, Fate.PARTLY_ALIGNED)

    @property
    def is_unexplained(self) -> bool:
        return self in (Fate.PARTLY_ALIGNED, Fate.UNALIGNED)


class Totals(NamedTuple):
    """The reads so far. The first two are by fate."""

    reads: dict[str, int]
    bases: dict[str, int]
    aligned_bases: int
    unexplained_bases: int  # those in stretches

    @property
    def aligned_reads(self) -> int:
        return sum(self.reads[fate] for fate in Fate if fate.has_hits)

    @property
    def unexplained_reads(self) -> int:
        return sum(self.reads[fate] for fate in Fate if fate.is_unexplained)

    @property
    def aligned_read_share(self) -> float:
        return self.aligned_reads / max(1, sum(self.reads.values()))

    @property
    def aligned_base_share(self) -> float:
        return self.aligned_bases / max(1, sum(self.bases.values()))

    @property
    def explained_share(self) -> float:
        """The aligned share of the bases that should align, as junk and the control strand should not."""
        lacking = self.unexplained_bases + self.bases[Fate.SHORT]
        return 1 - lacking / max(1, self.aligned_bases + lacking)


class Ledger:
    """The account of a stream's reads against a graph. Close it after use.

    `short_depths` are the segments', relative to the main replicon. With `keeps_unexplained`, such reads are stored.
    """

    def __init__(self, graph: AssemblyGraph, short_depths: list[float], folder: Path, keeps_unexplained: bool) -> None:
        self.graph, self.keeps_unexplained = graph, keeps_unexplained
        self.coverage, self.sample = Coverage(graph, short_depths), Sample(folder / "sample")
        self.reads, self.bases = dict.fromkeys(map(str, Fate), 0), dict.fromkeys(map(str, Fate), 0)
        self.aligned_bases = self.unexplained_bases = 0
        self.reads_without_bases = 0  # as from PAF
        self.unchecked_reads = 0  # those before a checkpoint that has no account
        self._unexplained_path = folder / "unexplained"
        self._unexplained: IO[bytes] | None = None

    def __deepcopy__(self, memo: object) -> "Ledger":
        """A copy of an assembly takes no reads, so it can share the account."""
        return self

    def add(self, number: int, read: AlignedRead) -> Fate:
        """Enter the stream's read of this number, and return its fate."""
        parts = unaligned_parts(read.hits, read.length, thresholds.MIN_UNALIGNED) if read.hits else [(0, read.bases)]
        aligned = read.bases - bases_in(parts)
        stretches = [(start, end) for start, end in parts if end - start >= thresholds.MIN_STRETCH]
        if read.sequence:
            stretches = without_junk(read.sequence, stretches, thresholds.MIN_STRETCH)
        # The control strand may align in part, to a relative of lambda in the genome.
        if stretches and is_control(read.sequence):
            fate = Fate.CONTROL
        elif stretches:
            fate = Fate.PARTLY_ALIGNED if aligned >= thresholds.MIN_TELLING_HIT else Fate.UNALIGNED
        elif read.hits and aligned >= min(thresholds.MIN_STRETCH, read.bases / 2):
            fate = Fate.ALIGNED
        else:
            fate = Fate.SHORT if read.bases < thresholds.MIN_STRETCH + thresholds.MIN_UNALIGNED else Fate.JUNK
        self.reads[fate] += 1
        self.bases[fate] += read.bases
        if fate.has_hits:
            self.aligned_bases += aligned
            self.coverage.add(read)
        if fate.is_unexplained:
            self.unexplained_bases += bases_in(stretches)
            if self.keeps_unexplained and read.original:
                self._store_unexplained(read.original)
        if read.bases and not read.sequence:
            self.reads_without_bases += 1
        elif fate.has_hits or fate.is_unexplained:
            self.sample.offer(number, read, stretches)
        return fate

    def totals(self) -> Totals:
        return Totals(dict(self.reads), dict(self.bases), self.aligned_bases, self.unexplained_bases)

    def unexplained_reads(self) -> Iterator[Read]:
        """Yield the stored reads that have a stretch which the graph lacks, whole and in the stream's order."""
        self.flush()
        if not self._unexplained_path.exists():
            return
        with self._unexplained_path.open("rb") as file:
            for header, sequence, _, qualities in zip(file, file, file, file, strict=True):
                yield Read(header[1:-1].decode(), sequence[:-1], qualities[:-1] or None)

    def flush(self) -> None:
        self.sample.flush()
        if self._unexplained:
            self._unexplained.flush()

    def close(self) -> None:
        self.sample.close()
        if self._unexplained:
            self._unexplained.close()

    def _store_unexplained(self, read: Read) -> None:
        self._unexplained = self._unexplained or self._unexplained_path.open("ab")
        self._unexplained.write(as_record(read._replace(header=read.header.replace("\n", " ")), as_fasta=False))
