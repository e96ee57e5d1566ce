"""Find where reads agree with each other on a way that no circle takes.

Either a circle is wrongly joined there, or a further replicon is made of sequences that the circles have too.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from porestream.resolve.account import thresholds
from porestream.resolve.account.thresholds import PLACE_TOLERANCE
from porestream.resolve.graph.hits import Hit
from porestream.resolve.thresholds import DISTANCE_ERROR_SHARE


class Contradiction(NamedTuple):
    """About so many `reads` leave a contig at one position, and go on at another.

    It `is_local_excess` if they only skip a little of a circle. That is an error, but shows no lack of anything.
    """

    reads: int
    contig: str
    position: int
    other_contig: str
    other_position: int
    is_local_excess: bool


class _Jump(NamedTuple):
    """A read goes from one side to the other, or back. A side is a circle's node, and the place along that."""

    node: int
    other_node: int
    position: int
    other_position: int
    read: int
    weight: int
    is_local_excess: bool


class Contradictions:
    """Takes the hits of reads on circles of these names and lengths. Each circle may be followed by its own start."""

    def __init__(self, names: Sequence[str], lengths: Sequence[int], indexed_lengths: Sequence[int]) -> None:
        self._names, self._lengths, self._indexed_lengths = names, lengths, indexed_lengths
        self._jumps: list[_Jump] = []

    def note(self, read: int, weight: int, hits: Sequence[Hit]) -> None:
        """Note where a read's hits are out of line."""
        long_hits = [hit for hit in hits if hit.length >= thresholds.MIN_OWN_BASES]
        for one, other in pairwise(long_hits):
            own_bases = min(other.read_start - one.read_start, other.read_end - one.read_end)
            if own_bases >= thresholds.MIN_OWN_BASES and not self._is_in_line(one, other):
                leaving = self._side(one.node, one.end)
                entering = self._side(other.node ^ 1, self._indexed_lengths[other.node >> 1] - other.start)
                (node, position), (other_node, other_position) = sorted((leaving, entering))
                # A read that turns back on itself is both strands of one molecule.
                if node != other_node or self._distance(node, other_position - position) > thresholds.MAX_LOCAL_SHIFT:
                    self._jumps.append(
                        _Jump(
                            node, other_node, position, other_position, read, weight, self._skips_a_little(one, other)
                        )
                    )

    def confirmed(self, main_depth: float, min_reads: int) -> list[Contradiction]:
        """Return those that at least so many of the noted reads agree on, the best supported first."""
        jumps, found = sorted(self._jumps), []
        places = [jump[:3] for jump in jumps]

        def agreeing(jump: _Jump) -> list[_Jump]:
            low = bisect_left(places, (jump.node, jump.other_node, jump.position - PLACE_TOLERANCE))
            high = bisect_right(places, (jump.node, jump.other_node, jump.position + PLACE_TOLERANCE))
            return [one for one in jumps[low:high] if abs(one.other_position - jump.other_position) <= PLACE_TOLERANCE]

        taken: set[_Jump] = set()
        for jump in sorted(jumps, key=lambda one: -len(agreeing(one))):
            own = [] if jump in taken else [one for one in agreeing(jump) if one not in taken]
            taken.update(own)
            weights = {one.read: one.weight for one in own}.values()
            if len(weights) >= min_reads and sum(weights) >= thresholds.MIN_CONTRADICTING_SHARE * main_depth:
                sides = (*self._place(jump.node, jump.position), *self._place(jump.other_node, jump.other_position))
                found.append(Contradiction(sum(weights), *sides, jump.is_local_excess))
        return sorted(found, key=lambda one: -one.reads)

    def _is_in_line(self, one: Hit, other: Hit) -> bool:
        between = other.read_start - one.read_end
        local = min(thresholds.MAX_LOCAL_SHIFT, thresholds.MAX_LOCAL_SHIFT_SHARE * self._lengths[one.node >> 1])
        shift = self._distance(one.node, other.start - one.end - between)
        return one.node == other.node and shift <= local + DISTANCE_ERROR_SHARE * abs(between)

    def _skips_a_little(self, one: Hit, other: Hit) -> bool:
        length = self._lengths[one.node >> 1]
        skipped = (other.start - one.end - (other.read_start - one.read_end)) % length
        return one.node == other.node and skipped <= thresholds.MAX_LOCAL_EXCESS_SHARE * length

    def _distance(self, node: int, shift: int) -> int:
        """Return how far a shift along a circle leads, the shorter way round."""
        length = self._lengths[node >> 1]
        return min(shift % length, -shift % length)

    def _side(self, node: int, position: int) -> tuple[int, int]:
        """Return a node, and where on the forward strand of its circle this position along it lies."""
        forward = self._indexed_lengths[node >> 1] - position if node & 1 else position
        return node, forward % self._lengths[node >> 1]

    def _place(self, node: int, position: int) -> tuple[str, int]:
        return self._names[node >> 1], position
