"""Multiplicity estimation: how many copies of each segment the genome has, and so which segments are anchors."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from enum import Enum, auto

from porestream.resolve import thresholds
from porestream.resolve.graph.assembly_graph import AssemblyGraph
from porestream.resolve.npgraph.bins import bin_by_depth, divergence
from porestream.resolve.npgraph.depths import estimate_depths, median_depth


class Uniqueness(Enum):
    """How sure it is that an anchor occurs once."""

    UNCERTAIN = auto()  # it may be a repeat: depth cannot tell one from a segment of a plasmid
    LIKELY = auto()
    CERTAIN = auto()  # reads cannot overturn it


class Multiplicities:
    """What depths and links say about each segment, and how much of each the bridges have used.

    `bins` gives the bin of some segments. Without it, the core segments are binned by depth.
    """

    def __init__(self, graph: AssemblyGraph, min_anchor: int, bins: dict[int, int] | None = None) -> None:
        self._graph = graph
        segments, components = range(len(graph)), graph.components()
        self.has_depths = len(set(graph.depths)) > 1
        self.main_depth = median_depth(graph, graph.depths, [segment for segment in segments if graph.depths[segment]])
        self.depths, self._flows = estimate_depths(graph, [depth or self.main_depth for depth in graph.depths])

        self.bins = bin_by_depth(graph, self.depths, self.main_depth) if bins is None else bins
        self.bin_depths = self._bin_depths()
        self._single_copy_depths = self._depths_of_one_copy(components, bins_are_given=bins is not None)

        self.long_segments = [segment for segment in segments if graph.segment_length(segment) >= min_anchor]
        # The anchors before any read. Scaffolds has those that still stand.
        self.anchors = {segment: level for segment in self.long_segments if (level := self._uniqueness(segment))}
        # The segments of the components that have no anchor.
        self.unanchored = [segment for own in components if self.anchors.keys().isdisjoint(own) for segment in own]
        self.genome_size = sum(self._unshared_bases(segment) * self.multiplicity(segment) for segment in segments)

        # By segment: how often bridges pass through it, and the depth that they have left.
        self.uses = [0] * len(graph)
        self.depth_left = list(self.depths)

    def multiplicity(self, segment: int) -> int:
        """Return the number of copies of a segment, before any read."""
        return 1 if self.is_single_copy_anchor(segment) else round(self.copies_by_depth(segment))

    def is_single_copy_anchor(self, segment: int) -> bool:
        """Return whether a segment is an anchor, other than an uncertain one at which the graph forks."""
        if segment not in self.anchors:
            return False
        return self.anchors[segment] is not Uniqueness.UNCERTAIN or not self.forks(segment)

    def forks(self, segment: int) -> int:
        """Return how many of a segment's two ends have more than one link."""
        return sum(len(self._graph.links[node]) > 1 for node in (2 * segment, 2 * segment + 1))

    def nearest_bin(self, segment: int) -> int:
        """Return a segment's own bin, or else the one nearest in depth."""
        if segment in self.bins:
            return self.bins[segment]
        return min(self.bin_depths, key=lambda one: divergence(self.bin_depths[one], self.depths[segment]), default=1)

    def use(self, nodes: Iterable[int], depth: float, times: int = 1) -> None:
        """Take one copy of this depth off each node's segment. With `times` -1, give it back."""
        for node in nodes:
            self.depth_left[node >> 1] -= times * depth
            self.uses[node >> 1] += times

    def is_used_up(self, segment: int) -> bool:
        """Return whether bridges have taken all copies of a segment."""
        if not self.has_depths or self.uses[segment] <= 0:
            return False
        return self.depth_left[segment] < thresholds.MIN_COPIES_LEFT * self._single_copy_depths[segment]

    def _bin_depths(self) -> dict[int, float]:
        members = defaultdict(list)
        for segment, number in self.bins.items():
            members[number].append(segment)
        return {number: median_depth(self._graph, self.depths, members[number]) for number in sorted(members)}

    def _depths_of_one_copy(self, components: list[list[int]], bins_are_given: bool) -> list[float]:
        """Return, by segment, the depth that it would have if it occurred once.

        A segment without a given bin may belong to any large bin of its component. It gets the depth of the
        shallowest, which gives it the most copies.
        """
        depths = [0.0] * len(self._graph)
        for component in components:
            sizes: Counter[int] = Counter()
            for segment in component:
                if segment in self.bins:
                    sizes[self.bins[segment]] += self._graph.segment_length(segment)
            min_size = thresholds.MIN_BIN_SHARE * max(sizes.values(), default=0)
            large_bins = [self.bin_depths[number] for number, size in sizes.items() if size >= min_size]
            shallowest = min(large_bins) if large_bins else median_depth(self._graph, self.depths, component)
            for segment in component:
                has_given_bin = bins_are_given and segment in self.bins
                depths[segment] = self.bin_depths[self.bins[segment]] if has_given_bin else shallowest
        return depths

    def copies_by_depth(self, segment: int) -> float:
        """Return a segment's depth, in copies of the shallowest replicon that it may belong to."""
        return self.depths[segment] / self._single_copy_depths[segment]

    def _unshared_bases(self, segment: int) -> int:
        """Return a segment's length, less half of the overlap at each end."""
        overlaps = self._graph.longest_overlap(2 * segment) + self._graph.longest_overlap(2 * segment + 1)
        return self._graph.segment_length(segment) - overlaps // 2

    def _uniqueness(self, segment: int) -> Uniqueness | None:
        """Return how sure it is that a long segment occurs once, or None if it is clearly a repeat."""
        forks = self.forks(segment)
        if not self.has_depths:
            return Uniqueness.UNCERTAIN if forks else Uniqueness.LIKELY
        nodes, length = (2 * segment, 2 * segment + 1), self._graph.segment_length(segment)
        copies = self.copies_by_depth(segment)
        is_core = length >= thresholds.MIN_CORE_LENGTH
        is_too_deep = copies > thresholds.MAX_UNIQUE_COPIES
        diverging_ends = sum(map(self._copies_diverge, nodes))
        if is_too_deep and diverging_ends == 2 and not is_core:
            return None
        if length < thresholds.MAX_REPEAT_LENGTH and any(map(self._is_needed_by_two_cores, nodes)):
            return Uniqueness.UNCERTAIN
        looks_repeated = (forks > 0 and is_too_deep) or (forks == 2 and copies > thresholds.MAX_UNIQUE_COPIES_IF_FORKED)
        if is_core and not looks_repeated:
            is_certain = copies < thresholds.MAX_UNIQUE_COPIES and diverging_ends < 2
            return Uniqueness.CERTAIN if is_certain else Uniqueness.LIKELY
        if is_too_deep or forks == 2 or diverging_ends > 0:
            return Uniqueness.UNCERTAIN
        return Uniqueness.LIKELY

    def _copies_diverge(self, node: int) -> bool:
        """Return whether the flows show copies of a node going different ways at its end."""
        links = self._graph.links
        # If the nodes that follow can also be reached from elsewhere, the flows are a guess.
        if len(links[node]) < 2 or any(len(links[target ^ 1]) > 1 for target in links[node]):
            return False
        return max(self._flows[node]) < thresholds.MAX_DIVERGING_FLOW * self.depths[node >> 1]

    def _is_needed_by_two_cores(self, node: int) -> bool:
        """Return whether two core segments can only be reached from this node, which makes it a repeat at any depth."""
        graph = self._graph
        dependent = (target for target in graph.links[node] if len(graph.links[target ^ 1]) == 1)
        others = (target for target in dependent if target >> 1 != node >> 1)
        return sum(graph.length(target) >= thresholds.MIN_CORE_LENGTH for target in others) > 1
