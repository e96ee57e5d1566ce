import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from otu.binning.constructed import SCALE, members, random_genome, stored_reads, tetramers_in, tiling
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from porestream.otu.binning.bins import connected, describe_unitigs
from porestream.otu.binning.unitigs import find_unitigs


def test_a_unitigs_facts_are_sums_over_its_reads_with_each_place_once():
    genome = random_genome(30_000)
    reads = stored_reads([*tiling(3), *tiling(2, start=20_000), (100, 1100)], genome=genome, homologs=[(3, 1)])
    reads.nodes["reads"] = [1, 2, 3, 4, 5, 6]
    facts = describe_unitigs(reads, find_unitigs(reads), SCALE)
    assert facts.unitigs.length.tolist() == [7000, 5000]
    assert facts.unitigs.reads.tolist() == [1 + 2 + 3 + 6, 4 + 5]
    assert facts.unitigs.bases.tolist() == [10_000, 6000]
    assert facts.unitigs.point[1] == pytest.approx(SCALE.locate(tetramers_in(genome[20_000:25_000])), abs=0.2)
    assert (facts.pairs.first.tolist(), facts.pairs.second.tolist()) == ([0, 1], [1, 0])
    assert facts.pairs.homologous == pytest.approx([2000 * 7 / 9 * 5 / 6] * 2)
    assert facts.pairs.divergence == pytest.approx([0.15, 0.15])


@pytest.mark.parametrize(("depth", "is_complete"), [(2, False), (20, True)])
def test_a_short_unitig_without_links_is_complete_if_its_depth_leaves_no_gaps(depth, is_complete):
    reads = stored_reads(tiling(3), genome=random_genome(7000))
    reads.nodes["bases"] *= depth
    assert describe_unitigs(reads, find_unitigs(reads), SCALE).unitigs.replicon.any() == is_complete


@settings(max_examples=50)
@given(st.lists(st.tuples(st.integers(0, 19), st.integers(0, 19)), max_size=25))
def test_connected_agrees_with_scipy(pairs):
    first, second = np.array([*pairs, *(pair[::-1] for pair in pairs)], int).reshape(-1, 2).T
    expected = connected_components(coo_array((np.ones(len(first)), (first, second)), shape=(20, 20)))[1]
    assert members(connected(20, first, second)) == members(expected)
