"""The rule for one genome, through the steps that seed, merge and split by it."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from otu.binning.constructed import Unitig, facts_of, members

from porestream.otu.binning import thresholds
from porestream.otu.binning.merging import merge_bins
from porestream.otu.binning.seeding import seed_bins
from porestream.otu.binning.splitting import split_bins

TOGETHER, APART = [[0, 1]], [[0], [1]]


@pytest.mark.parametrize(
    ("unitigs", "evidence", "expected"),
    [
        pytest.param([Unitig(0), Unitig(2)], {}, TOGETHER, id="nothing differs"),
        pytest.param([Unitig(0), Unitig(5)], {}, APART, id="composition"),
        pytest.param([Unitig(0, 10_000), Unitig(5, 10_000)], {}, TOGETHER, id="too short to tell"),
        pytest.param([Unitig(), Unitig(depth=9)], {}, TOGETHER, id="origin and terminus"),
        pytest.param([Unitig(), Unitig(depth=30)], {}, APART, id="depth"),
        pytest.param([Unitig(), Unitig(depth=30)], {"has_evictions": True}, TOGETHER, id="depth after evictions"),
        pytest.param([Unitig(), Unitig()], {"homologs": [(0, 1, 160_000, 0.07)]}, APART, id="close relatives"),
        pytest.param([Unitig(), Unitig()], {"homologs": [(0, 1, 50_000, 0.22)]}, APART, id="distant relatives"),
        pytest.param([Unitig(), Unitig()], {"homologs": [(0, 1, 8000, 0.15)]}, TOGETHER, id="paralogs"),
        pytest.param([Unitig(), Unitig(length=10_000, replicon=1)], {}, APART, id="a complete phage"),
    ],
)
def test_what_tells_two_bins_apart(unitigs, evidence, expected):
    assert members(merge_bins(facts_of(unitigs, **evidence), np.arange(2))) == expected


@pytest.mark.parametrize(
    ("places", "count"), [(np.linspace(0, 9, 40), 1), (np.repeat([2.25, 6.75], 20), 2)], ids=["shading", "a gap"]
)
def test_halves_equally_far_apart_are_two_genomes_only_if_a_gap_lies_between(places, count):
    facts = facts_of([Unitig(place, 30_000) for place in places])
    assert len(members(merge_bins(facts, np.repeat([0, 1], 20)))) == count
    assert len(members(split_bins(facts, np.zeros(40, int)))) == count


def test_relatives_of_one_composition_and_depth_are_seeded_side_by_side():
    # Even and odd unitigs lie like two rows of bricks, and are ever shorter.
    unitigs = [Unitig(length=100_000 - number) for number in (0, 5, 3, 1, 2, 7, 4, 6)]
    facts = facts_of(unitigs, homologs=[(one, one + 1, 40_000, 0.08) for one in range(7)])
    assert members(seed_bins(facts)) == [[0, 2, 4, 6], [1, 3, 5, 7]]


@settings(max_examples=30)
@given(st.lists(st.tuples(st.integers(0, 2), st.floats(-1, 1)), min_size=1, max_size=12), st.sampled_from([3, 600]))
def test_distinct_species_are_found_whatever_the_blocks(unitigs, block_size):
    facts = facts_of([Unitig(15 * species + shift) for species, shift in unitigs])
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(thresholds, "BLOCK_SIZE", block_size)
        bins = merge_bins(facts, seed_bins(facts))
    assert members(bins) == members(np.array([species for species, _ in unitigs]))


def test_beyond_the_most_bins_a_unitig_joins_the_nearest(monkeypatch):
    monkeypatch.setattr(thresholds, "MAX_BINS", 2)
    assert seed_bins(facts_of([Unitig(0), Unitig(30), Unitig(20), Unitig(replicon=1)])).tolist() == [0, 1, 1, 2]
