"""Choose the reads to keep for the last pass besides those between anchors: those of repeats and of plasmids."""

from collections import Counter

from porestream.resolve import thresholds
from porestream.resolve.graph.assembly_graph import AssemblyGraph
from porestream.resolve.graph.hits import AlignedRead
from porestream.resolve.npgraph.multiplicities import Multiplicities, Uniqueness


def chromosome_segments(graph: AssemblyGraph, multiplicities: Multiplicities) -> frozenset[int]:
    """Return the anchors, but for uncertain ones, of the bins that are too large for a plasmid.

    Each such bin is a species. The anchors of a community's deeper species are never certain, only likely.
    """
    sizes: Counter[int] = Counter()
    for segment, number in multiplicities.bins.items():
        sizes[number] += graph.segment_length(segment)
    return frozenset(
        segment
        for segment, number in multiplicities.bins.items()
        if sizes[number] >= thresholds.MIN_CHROMOSOME_LENGTH
        and multiplicities.anchors.get(segment) in (Uniqueness.LIKELY, Uniqueness.CERTAIN)
    )


class RepeatReads:
    """Takes reads as they come, whatever they show, until each segment has enough for all its copies."""

    def __init__(self, graph: AssemblyGraph, multiplicities: Multiplicities, chromosome: frozenset[int]) -> None:
        self._graph, self._multiplicities, self._chromosome = graph, multiplicities, chromosome
        self._bases: Counter[int] = Counter()  # by segment: of the reads taken

    def take(self, read: AlignedRead) -> bool:
        """Return whether to keep a read."""
        if any(hit.node >> 1 in self._chromosome for hit in read.hits) or self._is_within_anchor(read):
            return False
        if not any(self._has_room(hit.node >> 1) for hit in read.hits):
            return False
        for hit in read.hits:
            self._bases[hit.node >> 1] += hit.length
        return True

    def _is_within_anchor(self, read: AlignedRead) -> bool:
        """Return whether a read lies well within one segment that is hardly a repeat, and so shows nothing."""
        hit = read.hits[0]
        if len(read.hits) > 1 or min(hit.start, self._graph.length(hit.node) - hit.end) <= thresholds.MAX_OVERHANG:
            return False
        return self._multiplicities.anchors.get(hit.node >> 1) in (Uniqueness.LIKELY, Uniqueness.CERTAIN)

    def _has_room(self, segment: int) -> bool:
        copies = self._multiplicities.depths[segment] / self._multiplicities.main_depth
        coverage = thresholds.KEPT_COVERAGE * min(max(1, copies), thresholds.MAX_KEPT_COPIES)
        return self._bases[segment] < coverage * self._graph.segment_length(segment)
