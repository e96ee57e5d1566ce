"""The resolver's state as contigs and statistics, their course over the stream, and what happens when it ends."""

from typing import NamedTuple

from porestream.resolve import thresholds
from porestream.resolve.graph.hits import AlignedRead
from porestream.resolve.npgraph.contigs import ReducedGraph, n50
from porestream.resolve.refine.cuts import with_segments_cut
from porestream.resolve.refine.elimination import bridge_by_elimination
from porestream.resolve.refine.last_pass import last_pass
from porestream.resolve.refine.redundant_contigs import redundant_contigs
from porestream.resolve.resolver import Resolver


class Contig(NamedTuple):
    """`depth` is that of the short reads, relative to the graph's main depth."""

    name: str
    sequence: bytes
    depth: float
    circular: bool


class Statistics(NamedTuple):
    """The assembly at one moment: a row of progress.tsv."""

    reads: int
    bases: int
    contigs: int
    circular: int
    n50: int
    n75: int
    longest: int
    total_length: int
    bridges: int


class Assembly:
    """Passes reads to a resolver, and keeps the `history` of the statistics. Close it after use."""

    def __init__(self, resolver: Resolver, stop_when_complete: bool = False) -> None:
        self.resolver, self._stop_when_complete = resolver, stop_when_complete
        self.odd_reads = {"empty_reads": 0, "short_reads": 0, "reads_with_other_letters": 0}
        self.reads_to_complete: int | None = None  # None until every replicon is closed
        self._redundant: set[int] = set()
        # Each of these two holds for the scaffolds after that number of changes.
        self._reduced: tuple[int, ReducedGraph] | None = None
        self._found_incomplete_at: int | None = None
        total_length = sum(contig.length for contig in self.reduced().contigs)
        self.genome_size = max(
            1, min(resolver.multiplicities.genome_size, thresholds.MAX_GENOME_SIZE_FACTOR * total_length)
        )
        self.reads_per_row = max(thresholds.MIN_READS_PER_ROW, len(resolver.graph) // thresholds.SEGMENTS_PER_READ)
        self.history = [self.statistics()]
        self._check_completeness()

    @property
    def is_over(self) -> bool:
        """Whether it wants no more reads."""
        return self._stop_when_complete and self.reads_to_complete is not None

    def add(self, read: AlignedRead) -> None:
        """Take the next read of the stream."""
        if read.bases == 0:
            self.odd_reads["empty_reads"] += 1
        if read.bases < thresholds.MIN_READ_LENGTH:
            self.odd_reads["short_reads"] += 1
        if read.has_other_letters:
            self.odd_reads["reads_with_other_letters"] += 1
        self.resolver.add(read)
        self._check_completeness()
        if self.resolver.reads % self.reads_per_row == 0:
            self._add_to_history()

    def replay(self, number: int, read: AlignedRead) -> None:
        """Take a read from a checkpoint, which was the stream's read of this number. The history is not added to."""
        self.resolver.reads = number - 1
        self.resolver.add(read)
        self._check_completeness()

    def finish(self) -> None:
        """End the stream: run the last pass, cut misassembled segments, and drop redundant contigs."""
        last_pass(self.resolver)
        self._try_cutting_segments()
        resolver = self.resolver
        self._redundant = redundant_contigs(self.reduced(), resolver.scaffolds, self.history[-1].n50)
        self._reduced = self._found_incomplete_at = None
        self._check_completeness()
        self.history = [row for row in self.history if row.reads < resolver.reads or row.reads == 0]
        if (last := self.statistics()) != self.history[-1]:
            self.history.append(last)

    def close(self) -> None:
        self.resolver.kept.close()

    def reduced(self) -> ReducedGraph:
        """Return the reduced graph. It is the same object for as long as nothing changes."""
        resolver, changes = self.resolver, self.resolver.scaffolds.changes
        if self._reduced is None or self._reduced[0] != changes:
            reduced = ReducedGraph(resolver.graph, resolver.multiplicities, resolver.scaffolds, self._redundant)
            self._reduced = changes, reduced
        return self._reduced[1]

    def contigs(self) -> list[Contig]:
        """Return the contigs, the longest first."""
        reduced = self.reduced()
        return [
            Contig(str(number), reduced.spell(path), path.depth, path.circular)
            for number, path in enumerate(reduced.contigs, 1)
        ]

    def statistics(self, of_own_length: bool = False) -> Statistics:
        """Return the statistics. N50 and N75 are of the fixed `genome_size`, or of the contigs' own length."""
        contigs = self.reduced().contigs
        lengths = [contig.length for contig in contigs]
        size = sum(lengths) if of_own_length else self.genome_size
        return Statistics(
            reads=self.resolver.reads,
            bases=self.resolver.bases,
            contigs=len(contigs),
            circular=sum(contig.circular for contig in contigs),
            n50=n50(lengths, size),
            n75=n50(lengths, size, share=0.75),
            longest=max(lengths, default=0),
            total_length=sum(lengths),
            bridges=len(self.resolver.scaffolds.bridges) // 2,
        )

    def _add_to_history(self) -> None:
        self.history.append(self.statistics())
        if len(self.history) > thresholds.MAX_PROGRESS_ROWS:
            self.reads_per_row *= 2
            self.history = [row for row in self.history if row.reads % self.reads_per_row == 0]

    def _try_cutting_segments(self) -> None:
        """Go on with the segments cut at their breakpoints, unless that lowers N50 or opens a circle."""
        uncut, cut = self.resolver, with_segments_cut(self.resolver)
        if cut is None:
            return
        before = self.statistics()
        last_pass(cut)
        self.resolver, self._reduced = cut, None
        after = self.statistics()
        min_n50 = max(thresholds.MIN_N50_AFTER_CUTS * before.n50, self.history[-1].n50)
        if after.n50 >= min_n50 and after.circular >= before.circular:
            uncut.kept.close()
        else:
            self.resolver, self._reduced = uncut, None
            cut.kept.close()

    def _check_completeness(self) -> None:
        """Set `reads_to_complete` if every replicon has just been closed."""
        resolver, scaffolds = self.resolver, self.resolver.scaffolds
        if self._found_incomplete_at == scaffolds.changes or self.reads_to_complete is not None:
            return
        self._found_incomplete_at = scaffolds.changes
        depths = resolver.multiplicities.depths
        min_depth = thresholds.MIN_REPLICON_DEPTH * resolver.multiplicities.main_depth
        ends = [end for end in scaffolds.scaffold_of if end not in scaffolds.bridges and depths[end >> 1] >= min_depth]
        # A circle that came with the graph has two open ends, and needs no bridge.
        if len(ends) > thresholds.MAX_OPEN_ENDS_NEAR_COMPLETION + 2 * self.history[0].circular:
            return
        if self._stop_when_complete and resolver.reads:
            self._close_circles_by_elimination(ends)
        if self.reduced().is_complete():
            self.reads_to_complete = resolver.reads

    def _close_circles_by_elimination(self, ends: list[int]) -> None:
        """Close the scaffolds with these ends, if the graph can close all. Long reads may lack a small plasmid."""
        scaffolds, bridges = self.resolver.scaffolds, []
        for end in ends:
            bridge = bridge_by_elimination(self.resolver, end)
            if bridge is None or scaffolds.scaffold_of[bridge.source] is not scaffolds.scaffold_of[bridge.target]:
                return
            bridges.append(bridge)
        for bridge in bridges:
            if scaffolds.is_open(bridge.source):
                self.resolver.join(bridge)
