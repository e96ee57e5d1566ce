"""Small inputs for the steps of binning, made without the overlap detector."""

from itertools import combinations, product
from typing import NamedTuple

import numpy as np

from porestream.formats.genomes import reverse_complement
from porestream.otu.binning.bins import Profiles, UnitigFacts, Windows
from porestream.otu.binning.composition_scale import CompositionScale
from porestream.otu.binning.pairs import Alignments
from porestream.otu.binning.stored_reads import StoredReads
from porestream.otu.graph import Relation


def _detector_code(tetramer):
    return sum((16 * (base in b"TG") + (base in b"CG")) << place for place, base in enumerate(tetramer))


_CODES = {
    tetramer: min(_detector_code(tetramer), _detector_code(reverse_complement(tetramer)))
    for tetramer in map(bytes, product(b"ACGT", repeat=4))
}
_COLUMN = {tetramer: sorted(set(_CODES.values())).index(code) for tetramer, code in _CODES.items()}


def tetramers_in(bases):
    return np.bincount([_COLUMN[bases[at : at + 4]] for at in range(len(bases) - 3)], minlength=136).astype(float)


def random_genome(length, gc=0.5, seed=0):
    chances = np.array([1 - gc, gc, gc, 1 - gc]) / 2
    return np.random.default_rng(seed).choice(np.frombuffer(b"ACGT", np.uint8), length, p=chances).tobytes()


def table(rows, names):
    return np.array(rows, [(name, np.int64) for name in names.split()])


def tiling(count, start=0, length=3000, step=2000):
    return [(start + index * step, start + index * step + length) for index in range(count)]


def stored_reads(intervals, pairs=None, genome=b"", flipped=(), homologs=()):
    """Reads at these intervals, all supported. `pairs` of them are linked: by default, all that overlap.

    Each pair of `homologs` aligns over 2,000 bases, where the genomes differ by 15%.
    """
    if pairs is None:
        pairs = [
            (one, other)
            for one, other in combinations(range(len(intervals)), 2)
            if intervals[one][0] < intervals[other][1] and intervals[other][0] < intervals[one][1]
        ]
    links = []
    for slot, other in sorted([*pairs, *(pair[::-1] for pair in pairs)]):
        (start, stop), (other_start, other_stop) = intervals[slot], intervals[other]
        left, right = other_start - start, other_stop - stop
        if slot in flipped:
            left, right = -right, -left
        if left <= 0 <= right:
            relation = Relation.AROUND
        elif right <= 0 <= left:
            relation = Relation.INSIDE
        else:
            relation = Relation.AFTER if left > 0 else Relation.BEFORE
        links.append((slot, other, relation, left, (slot in flipped) != (other in flipped), 40))

    def count_tetramers(slots, starts, stops, rows):
        counts = np.zeros((rows.max(initial=-1) + 1, 136))
        for slot, start, stop, row in zip(slots, starts, stops, rows, strict=True):
            counts[row] += tetramers_in(genome[slice(*intervals[slot])][start:stop])
        return counts

    return StoredReads(
        nodes=table(
            [(slot, stop - start, 0, 1, stop - start) for slot, (start, stop) in enumerate(intervals)],
            "number length component reads bases",
        ),
        links=table(links, "slot other relation offset flipped divergence"),
        support=table(
            [(1, 0, 0, 0, 0, 0, 40)] * len(intervals),
            "partners suspect_windows repeat_left repeat_right is_half_aligned has_alignment divergence",
        ),
        homologs=table(
            [(*pair, 0, 2000, 0, 2000, 178) for pair in homologs],
            "slot other start stop other_start other_stop divergence",
        ),
        errors=np.full(len(intervals), 0.02),
        tolerance=0.015,
        has_evictions=False,
        count_tetramers=count_tetramers,
        best_alignment=None,
    )


# On this scale, two unitigs of 200 kb from one genome are up to 3.7 apart.
SCALE = CompositionScale(3000, np.eye(136) * np.sqrt(4 * 3000), piece_noise=136, regional_variance=3)


def composition(place, length):
    """Return 4-mer counts without noise. Those at two places on this line are the places' difference apart."""
    angle = 0.6 + place / np.sqrt(4 * 3000)
    return np.repeat([np.cos(angle) ** 2, np.sin(angle) ** 2], 68) / 68 * length


class Unitig(NamedTuple):
    place: float = 0
    length: int = 200_000
    depth: float = 5
    replicon: int = 0


def facts_of(unitigs, links=(), homologs=(), has_evictions=False):
    """The reads have 5 kb, and one is stored for each 5 kb of a unitig. A unitig is one window.

    `links` are pairs of unitigs. `homologs` are two unitigs, how many of their bases align, and their divergence.
    """
    place, length, depth, replicon = np.array(unitigs, float).T
    points = SCALE.locate(np.array(list(map(composition, place, length * 100))))
    rows = [(*pair, 1, 3, 500, 0, 0) for pair in links]
    rows += [(one, other, 0, 0, bases, bases * divergence, bases) for one, other, bases, divergence in homologs]
    first, second, is_link, *sums = np.array(rows, float).reshape(-1, 7).T
    slots = np.arange(2 * len(rows)).reshape(2, -1)
    alignments = Alignments(slots, np.array([first, second], int), is_link > 0, *sums)
    return UnitigFacts(
        Profiles(points, length, length * depth / 5000, length * depth, length / 5000, replicon.astype(int)),
        Windows(points, length, np.arange(len(length))),
        alignments,
        alignments.by_pair(),
        SCALE,
        has_evictions,
    )


def members(labels):
    """Return which items share a label, as sorted lists."""
    return sorted(np.flatnonzero(labels == label).tolist() for label in set(labels.tolist()))
