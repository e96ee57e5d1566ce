"""How deep the long reads lie on each segment, and how long they are."""

import math
from array import array

import numpy as np
from numpy.typing import NDArray

from porestream.resolve.account import thresholds
from porestream.resolve.account.thresholds import LENGTH_CLASSES_PER_DOUBLING
from porestream.resolve.graph.assembly_graph import AssemblyGraph
from porestream.resolve.graph.hits import AlignedRead
from porestream.resolve.thresholds import MIN_REPLICON_DEPTH

# No read has 2^31 bases.
_LENGTH_CLASSES = 31 * LENGTH_CLASSES_PER_DOUBLING + 1


class Coverage:
    """Counts the reads at evenly spaced points of each segment. `short_depths` are relative to the main replicon."""

    def __init__(self, graph: AssemblyGraph, short_depths: list[float]) -> None:
        self._graph = graph
        self._points = [max(1, graph.segment_length(one) // thresholds.BASES_PER_POINT) for one in range(len(graph))]
        self._first_points = array("q", [0, *np.cumsum(self._points)])
        self._short_depths = np.repeat(np.array(short_depths, np.float32), self._points)
        lengths = [graph.segment_length(segment) / count for segment, count in enumerate(self._points)]
        self._bases_per_point = np.repeat(np.array(lengths, np.float32), self._points)
        # By point: the hits that start there, less those that have ended.
        self.steps = array("q", bytes(8 * (self._first_points[-1] + 1)))
        # By class of length: the reads, and their bases.
        self.reads, self.bases = array("q", bytes(8 * _LENGTH_CLASSES)), array("q", bytes(8 * _LENGTH_CLASSES))

    def add(self, read: AlignedRead) -> None:
        """Count a read that has hits."""
        for hit in read.hits:
            length, points = self._graph.length(hit.node), self._points[hit.node >> 1]
            start, end = (length - hit.end, length - hit.start) if hit.node & 1 else (hit.start, hit.end)
            first = self._first_points[hit.node >> 1]
            self.steps[first + round(start * points / length)] += 1
            self.steps[first + round(end * points / length)] -= 1
        length_class = int(LENGTH_CLASSES_PER_DOUBLING * math.log2(max(1, read.bases)))
        self.reads[length_class] += 1
        self.bases[length_class] += read.bases

    def main_depth(self) -> float:
        """Return the depth of the typical base of a segment that could be of a replicon."""
        is_real = self._short_depths >= MIN_REPLICON_DEPTH
        depths, weights = self._depths()[is_real], self._bases_per_point[is_real]
        if not weights.any():
            return 0.0
        median = np.quantile(depths, 0.5, weights=weights.astype(float), method="inverted_cdf")
        # A median of small counts is too coarse. The mean is taken without what is far deeper: plasmids and repeats.
        is_usual = depths <= 2 * median + 2
        return float(np.average(depths[is_usual], weights=weights[is_usual].astype(float)))

    def segment_depths(self) -> list[float]:
        """Return each segment's mean depth."""
        sums = np.add.reduceat(self._depths(), np.frombuffer(self._first_points, np.int64)[:-1])
        return list(map(float, sums / self._points))

    def missed_share(self) -> float:
        """Return the share of the bases that no read covers, in the segments that are deeply covered otherwise."""
        is_due = np.repeat(np.array(self.segment_depths()) >= thresholds.MIN_DEPTH_TO_MISS, self._points)
        weights = self._bases_per_point[is_due].astype(float)
        return float(weights[self._depths()[is_due] == 0].sum() / max(1, weights.sum()))

    def spanning_share(self, length: float) -> float:
        """Return the share of the reads at a base that also have the `length` bases after it."""
        beyond = np.frombuffer(self.bases, np.int64) - length * np.frombuffer(self.reads, np.int64)
        return float(beyond.clip(0).sum()) / max(1, sum(self.bases))

    def _depths(self) -> NDArray[np.int64]:
        return np.cumsum(np.frombuffer(self.steps, np.int64))[:-1]
