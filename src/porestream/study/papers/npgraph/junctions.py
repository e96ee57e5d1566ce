"""What the reads allow at best: the junctions that they span, and which of those an assembly has joined.

All of it comes from the true genome and the reads' true places, and nothing from the method that is judged.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from porestream.formats.genomes import Replicon
from porestream.study.data.truth import Placement
from porestream.study.papers.npgraph.evaluation import Evaluation, index_of_references

# A shorter segment is not counted as a side of a junction. This is QUAST's shortest contig.
SHORTEST_SIDE = 500
# A read spans a junction if it goes this far into both sides, which is enough to align a noisy read.
FOOTHOLD = 300
# One read may be a chimera, so a junction counts as spanned with two.
SPANNING_READS = 2
# A stretch is a repeat if another place has this share of its matches: reads would hardly tell the two apart.
_REPEAT_MATCHES = 0.97
# A stretch with more differences than this share is a relative of the segment, and not its place.
_MAX_DIVERGENCE = 0.01


class Junction(NamedTuple):
    """What lies between two neighbouring stretches of a replicon that are in the graph and occur once.

    `start` is where the first stretch ends. `end` is where the second starts: less than `start` if they overlap, and
    beyond the replicon's length if the origin lies between them.
    """

    replicon: int
    start: int
    end: int

    @property
    def with_footholds(self) -> tuple[int, int]:
        return min(self.start, self.end) - FOOTHOLD, max(self.start, self.end) + FOOTHOLD


def find_junctions(segments: Iterable[bytes], references: Sequence[Replicon]) -> list[Junction]:
    """Return the junctions between the segments, in order along each replicon.

    A misassembled segment has a junction within it. A circle with one such stretch has one junction.
    """
    index, stretches = index_of_references(references), defaultdict(list)
    for segment in segments:
        if len(segment) >= SHORTEST_SIDE:
            for replicon, start, end in _unique_stretches(list(index.map(segment)), references):
                stretches[replicon].append((start, end))
    junctions = []
    for replicon, own in sorted(stretches.items()):
        size = len(references[replicon].sequence)
        laps = (-size, 0) if references[replicon].circular else (0,)
        sides = sorted(one for one in set(own) if not _is_within_another(one, own, laps))
        if references[replicon].circular:
            sides.append((sides[0][0] + size, sides[0][1] + size))
        junctions += [Junction(replicon, left[1], right[0]) for left, right in pairwise(sides)]
    return junctions


def _is_within_another(stretch: tuple[int, int], others: list[tuple[int, int]], laps: tuple[int, ...]) -> bool:
    return any(
        start + lap <= stretch[0] and stretch[1] <= end + lap
        for start, end in others
        for lap in laps
        if (start, end) != stretch
    )


def _unique_stretches(alignments: list[Any], references: Sequence[Replicon]) -> Iterator[tuple[int, int, int]]:
    """Yield replicon, start and end for each part of a segment that has just one place."""

    def is_second_place(other: Any, best: Any) -> bool:
        shared = min(best.q_en, other.q_en) - max(best.q_st, other.q_st)
        if other.mlen < _REPEAT_MATCHES * best.mlen or shared < _REPEAT_MATCHES * (best.q_en - best.q_st):
            return False
        # The index has the start of a circle twice.
        size = len(references[int(best.ctg)].sequence)
        return bool(other.ctg != best.ctg or FOOTHOLD < (other.r_st - best.r_st) % size < size - FOOTHOLD)

    for best in alignments:
        is_true = best.r_en - best.r_st >= SHORTEST_SIDE and best.mlen >= (1 - _MAX_DIVERGENCE) * best.blen
        if best.is_primary and is_true and not any(is_second_place(other, best) for other in alignments):
            start = best.r_st % len(references[int(best.ctg)].sequence)
            yield int(best.ctg), start, start + best.r_en - best.r_st


def count_spanning_reads(
    junctions: Sequence[Junction], reads: Iterable[Placement], references: Sequence[Replicon]
) -> list[int]:
    """Return how many reads span each junction. Chimeras are not counted."""
    places = defaultdict(list)
    for read in reads:
        if read.kind in ("genomic", "ambiguous"):
            places[read.contig].append((read.start, read.end))
    intervals = {name: np.array(own) for name, own in places.items()}
    return [
        _count_covering(intervals.get(references[one.replicon].name, np.empty((0, 2))), one, references)
        for one in junctions
    ]


def _count_covering(intervals: Any, junction: Junction, references: Sequence[Replicon]) -> int:
    """Return how many of the intervals hold a junction with its footholds, on any lap of a circle."""
    reference, (low, high) = references[junction.replicon], junction.with_footholds
    before = low - intervals[:, 0]
    if reference.circular:
        before %= len(reference.sequence)
    return int(np.count_nonzero((before >= 0) & (before + high - low <= intervals[:, 1] - intervals[:, 0])))


def are_joined(junctions: Sequence[Junction], result: Evaluation) -> list[bool]:
    """Return for each junction whether a contig runs across it without a misassembly."""
    runs = defaultdict(list)
    misassembled = {block.contig for block, _ in result.misassemblies}
    for run in result.runs:
        first, last = run[0], run[-1]
        contig, reference = result.contigs[first.contig], result.references[first.replicon]
        size, on_contig = len(reference.sequence), (last.end - first.start - 1) % len(contig.sequence) + 1
        length = first.strand * (last.ref_end - first.ref_start)
        if reference.circular:
            length += round((on_contig - length) / size) * size
        if contig.circular and first.contig not in misassembled:
            length = 2 * size
        start = first.ref_start if first.strand > 0 else last.ref_end
        runs[first.replicon].append((start, start + length))
    return [
        _count_covering(np.array(runs[one.replicon]).reshape(-1, 2), one, result.references) > 0 for one in junctions
    ]


def limit_by_replicon(
    junctions: Sequence[Junction], spanning: Sequence[int], result: Evaluation
) -> list[dict[str, Any]]:
    """Return a row for each replicon: its junctions, those that reads span, and what the assembly made of them.

    It is `closed` if one circle has all of its junctions, and no misassembly.
    """
    joined, rows = are_joined(junctions, result), []
    misassembled = [result.contigs[block.contig] for block, _ in result.misassemblies]
    for number, replicon in enumerate(result.references):
        own = [at for at, junction in enumerate(junctions) if junction.replicon == number]
        spanned = [at for at in own if spanning[at] >= SPANNING_READS]
        circles = [contig for contig in result.contigs_of(number) if contig.circular]
        rows.append(
            {
                "replicon": replicon.name,
                "true_length": len(replicon.sequence),
                "junctions": len(own),
                "joined": sum(joined[at] for at in own),
                "spanned": len(spanned),
                "spanned_and_joined": sum(joined[at] for at in spanned),
                "all_spanned": bool(own) and len(spanned) == len(own),
                "circular": bool(circles),
                "closed": any(circle not in misassembled for circle in circles),
            }
        )
    return rows
