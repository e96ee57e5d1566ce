import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from otu.binning.constructed import members, stored_reads, tiling

from porestream.otu.binning.unitigs import find_unitigs

# Reads 0 to 2 lead to a fork, from which 3 to 5 go one way and 6 to 8 another.
FORK = tiling(6) + tiling(3, start=6100)
FORK_PAIRS = [(0, 1), (1, 2), (2, 3), (3, 4), (4, 5), (2, 6), (6, 7), (7, 8)]


@settings(max_examples=40)
@given(st.permutations(tiling(7)), st.sets(st.integers(0, 6)))
def test_a_path_is_one_unitig_of_the_genomes_length_whatever_the_order_and_strands(intervals, flipped):
    unitigs = find_unitigs(stored_reads(intervals, flipped=flipped))
    assert unitigs.lengths.tolist() == [15_000]
    assert [intervals[slot] for slot in unitigs.slots] in (tiling(7), tiling(7)[::-1])


def test_a_fork_ends_three_unitigs():
    unitigs = find_unitigs(stored_reads(FORK, FORK_PAIRS))
    assert members(unitigs.of_slot) == [[0, 1, 2], [3, 4, 5], [6, 7, 8]]
    assert unitigs.cut_links[["slot", "other"]].tolist() == [(2, 3), (2, 6)]


def test_a_tip_and_a_contained_read_make_no_fork_and_add_no_length():
    reads = stored_reads([*FORK[:7], (2500, 3500)], [*FORK_PAIRS[:6], (1, 7)])
    unitigs = find_unitigs(reads)
    assert (unitigs.slots.tolist(), unitigs.of_slot.tolist()) == ([0, 1, 2, 3, 4, 5], [0] * 8)
    assert unitigs.lengths.tolist() == [13_000]


@pytest.mark.parametrize(("homologs", "count"), [([], 1), ([(3, 6)], 4)])
def test_branches_that_meet_again_are_a_fork_only_between_relatives(homologs, count):
    reads = stored_reads(FORK[:7], [*FORK_PAIRS[:6], (4, 6)], homologs=homologs)
    assert find_unitigs(reads).count == count


@pytest.mark.parametrize(("repeat", "count"), [(500, 1), (900, 2)])
def test_an_overlap_must_reach_well_out_of_a_repeat(repeat, count):
    reads = stored_reads(tiling(4))
    reads.support["repeat_right"][1] = repeat
    assert find_unitigs(reads).count == count


@pytest.mark.parametrize(("per_kilobase", "expected"), [(55, [[0, 1, 2, 3]]), (90, [[0, 1], [2, 3]])])
def test_a_link_that_diverges_as_two_species_do_is_cut(per_kilobase, expected):
    reads = stored_reads(tiling(4))
    reads.links["divergence"][np.isin(reads.links["slot"], (1, 2)) & np.isin(reads.links["other"], (1, 2))] = (
        per_kilobase
    )
    assert members(find_unitigs(reads).of_slot) == expected


@pytest.mark.parametrize(("stands_for", "expected"), [(1, [0, 0, -1, 1, 1]), (20, [0, 0, 1, 2, 2])])
def test_a_possible_chimera_joins_nothing_and_is_a_unitig_only_if_it_stands_for_many(stands_for, expected):
    reads = stored_reads(tiling(5))
    reads.support["suspect_windows"][2], reads.nodes["reads"][2] = 1, stands_for
    assert find_unitigs(reads).of_slot.tolist() == expected
