"""What joins a larger bin although it differs from it: parts, and strains."""

import numpy as np
import pytest
from otu.binning.constructed import Unitig, facts_of

from porestream.otu.binning.parts import adopt_islands, dissolve_parts
from porestream.otu.binning.species import merge_strains

GENOME = Unitig(0, 1_000_000, 20)
LINK = {"links": [(0, 1)]}


@pytest.mark.parametrize(
    ("part", "evidence", "joins"),
    [
        pytest.param(Unitig(20, 50_000, 60), LINK, True, id="a plasmid"),
        pytest.param(Unitig(20, 50_000, 60), {}, False, id="a plasmid that shares nothing"),
        pytest.param(Unitig(20, 50_000, 2), LINK, False, id="a rare species"),
        pytest.param(Unitig(20, 50_000, 2), {"links": [(0, 1), (0, 2)]}, True, id="a rare strain's islands"),
        pytest.param(Unitig(20, 5000, 2), LINK, True, id="too little to be a species"),
        pytest.param(Unitig(20, 250_000, 20), LINK, False, id="a smaller genome"),
        pytest.param(Unitig(7, 100_000, 20), {"homologs": [(0, 1, 20_000, 0.2)]}, True, id="a megaplasmid"),
        pytest.param(Unitig(20, 100_000, 20), {"homologs": [(0, 1, 20_000, 0.2)]}, False, id="a stranger's rRNA"),
    ],
)
def test_which_bin_of_two_unitigs_is_part_of_a_genome(part, evidence, joins):
    bins = dissolve_parts(facts_of([GENOME, part, part], **evidence), np.array([0, 1, 1]))
    assert bins.tolist() == ([0, 0, 0] if joins else [0, 1, 1])


def test_a_bin_of_two_genomes_plasmids_is_shared_out_by_their_links():
    plasmid = Unitig(10, 30_000, 20)
    facts = facts_of([GENOME, GENOME._replace(place=20), plasmid, plasmid], links=[(0, 3), (1, 2)])
    assert dissolve_parts(facts, np.array([0, 1, 2, 2])).tolist() == [0, 1, 1, 0]


def test_a_chimera_does_not_make_a_small_genome_part_of_a_large_one():
    facts = facts_of([Unitig(0, 8_000_000, 20), Unitig(30, 1_000_000, 20)], **LINK)
    assert dissolve_parts(facts, np.arange(2)).tolist() == [0, 1]


def test_poor_reads_join_a_phage_that_is_shorter_than_their_paths():
    facts = facts_of([Unitig(0, 5000, 90), Unitig(9, 40_000, 1.5)], links=[(0, 1)] * 10)
    assert dissolve_parts(facts, np.arange(2)).tolist() == [0, 0]


@pytest.mark.parametrize(
    ("island", "other", "is_adopted"),
    [
        pytest.param(Unitig(7, 60_000, 3), Unitig(40, 1_000_000, 3), True, id="an island"),
        pytest.param(Unitig(7, 60_000, 3), Unitig(14, 1_000_000, 3), False, id="midway between two genomes"),
        pytest.param(Unitig(7, 60_000, 1.5), Unitig(40, 1_000_000, 3), False, id="a rare species"),
        pytest.param(Unitig(34, 60_000, 20), Unitig(40, 1_000_000, 20), False, id="a complete phage"),
    ],
)
def test_which_bin_without_links_is_adopted(island, other, is_adopted):
    bins = adopt_islands(facts_of([GENOME._replace(depth=3), other, island]), np.arange(3))
    assert bins.tolist() == [0, 1, 0 if is_adopted else 2]


def test_a_bin_follows_its_neighbour_into_the_genome():
    facts = facts_of([GENOME, Unitig(0, 100_000, 20), Unitig(0, 10_000, 20)], links=[(0, 1), (1, 2)])
    assert dissolve_parts(facts, np.arange(3)).tolist() == [0, 0, 0]


@pytest.mark.parametrize(
    ("aligned", "divergence", "joins"),
    [
        pytest.param(800_000, 0.04, True, id="strains"),
        pytest.param(800_000, 0.07, False, id="species"),
        pytest.param(300_000, 0.06, True, id="strains that mostly share one path"),
        pytest.param(200_000, 0.15, False, id="distant species"),
        pytest.param(50_000, 0.01, False, id="a plasmid in common"),
    ],
)
def test_which_genomes_are_one_species_at_any_depth(aligned, divergence, joins):
    facts = facts_of([GENOME, Unitig(0, 900_000, 4)], homologs=[(0, 1, aligned, divergence)])
    assert merge_strains(facts, np.arange(2)).tolist() == ([0, 0] if joins else [0, 1])
