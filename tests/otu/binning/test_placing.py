from dataclasses import replace

import numpy as np
import pytest
from otu.binning.constructed import SCALE, Unitig, composition, facts_of, stored_reads, tiling

from porestream.otu.binning.composition import RANDOM_COUNTS
from porestream.otu.binning.placing import likeliest_bins, place_leftover_unitigs, place_reads
from porestream.otu.binning.unitigs import find_unitigs


@pytest.mark.parametrize(("min_reads", "expected"), [(0, [0, 1, 1]), (10, [0, 1, 1]), (11, [0, 0, 0])])
def test_a_species_is_a_bin_with_enough_reads(min_reads, expected):
    facts = facts_of([Unitig(), Unitig(length=5000), Unitig(length=5000)])
    assert place_leftover_unitigs(facts, np.array([0, 1, 1]), min_reads).tolist() == expected


def test_leftover_unitigs_go_by_composition_or_to_no_bin():
    facts = facts_of([Unitig(0), Unitig(30), *(Unitig(place, 5000, 1) for place in (2, 28, -30))])
    assert place_leftover_unitigs(facts, np.array([0, 1, 2, 2, 3]), 10).tolist() == [0, 1, 0, 1, -1]


@pytest.mark.parametrize("likelier", [Unitig(2, length=2_000_000), Unitig(2, depth=1.5)], ids=["longer", "shallower"])
def test_between_two_bins_a_lone_read_goes_to_the_likelier(likelier):
    assert likeliest_bins(composition(1, 3000)[None], facts_of([Unitig(0), likelier]).unitigs, SCALE).tolist() == [1]


def test_random_bases_go_nowhere_even_if_they_are_within_a_bins_range():
    random = RANDOM_COUNTS / RANDOM_COUNTS.sum()
    genome = 0.7 * random + 0.3 * composition(0, 1)
    bins = facts_of([Unitig()]).unitigs._replace(point=SCALE.locate(200_000 * genome[None]))
    assert ((SCALE.locate(3000 * random) - bins.point) ** 2).sum() < SCALE.max_distance(3000, 200_000)
    assert likeliest_bins(3000 * np.array([genome, random]), bins, SCALE).tolist() == [0, -1]


def lone_reads(places, supported, **options):
    """Reads whose compositions are at these places. The first few are a unitig each."""
    reads = replace(
        stored_reads(tiling(len(places)), pairs=[], **options),
        count_tetramers=lambda slots, *_: np.array([composition(place, 3000) for place in np.array(places)[slots]]),
    )
    reads.support["partners"][supported:] = 0
    return reads


def test_a_read_goes_by_its_unitig_a_long_alignment_its_composition_or_any_alignment():
    # For some slots: the read that it aligns with, and how much of it.
    alignments = {2: (1, 0.9), 3: (1, 0.2), 4: (1, 0.2), 6: (2, 0.9)}
    reads = replace(lone_reads([30, 0, 0, 0, -30, -30, 0, -30], supported=2), best_alignment=alignments.get)
    reads.support["has_alignment"][list(alignments)] = 1
    bins = place_reads(reads, find_unitigs(reads), facts_of([Unitig(0), Unitig(30)]), np.arange(2))
    assert bins.tolist() == [0, 1, 1, 0, 1, -1, 1, -1]


@pytest.mark.parametrize(("homologs", "expected"), [([(0, 1, 150_000, 0.15)], 1), ([], 0)], ids=["relative", "none"])
def test_a_diverged_copy_of_a_bins_read_goes_to_its_relative_if_there_is_one(homologs, expected):
    reads = lone_reads([0, 1, 0.5], supported=2, homologs=[(2, 0)])
    facts = facts_of([Unitig(0), Unitig(1)], homologs=homologs)
    assert place_reads(reads, find_unitigs(reads), facts, np.arange(2)).tolist() == [0, 1, expected]
