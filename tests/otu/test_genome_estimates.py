import numpy as np
import pytest
from otu.binning.constructed import random_genome, stored_reads, tiling
from toy_libraries import Library, otus_of

from porestream import read_sequences
from porestream.otu.binning import thresholds
from porestream.otu.binning.unitigs import find_unitigs
from porestream.otu.outputs.genome_estimates import estimate_gc, estimate_genome_sizes


def size_of_one_otu(reads, intervals):
    genome = random_genome(max(stop for _, stop in intervals))
    otus, bases = np.ones(len(reads.nodes), int), np.array([reads.nodes["bases"].sum()])

    def bases_of(slot):
        return genome[slice(*intervals[slot])]

    return estimate_genome_sizes(reads, find_unitigs(reads), otus, bases, bases_of)[0]


@pytest.mark.parametrize("block_size", [1, 600])
def test_gc_comes_from_unsupported_reads_only_where_an_otu_has_no_others(monkeypatch, block_size):
    monkeypatch.setattr(thresholds, "BLOCK_SIZE", block_size)
    genome = random_genome(9000, gc=0.3) + random_genome(9000, gc=0.7)
    reads = stored_reads([*tiling(4), (9000, 13_000), (14_000, 18_000)], genome=genome)
    reads.support["partners"][4:] = 0
    gc = estimate_gc(reads, find_unitigs(reads), np.array([1, 1, 1, 1, 1, 2]), otu_count=2)
    assert gc == pytest.approx([0.3, 0.7], abs=0.02)


def test_a_deep_genome_is_as_long_as_its_unitig_whatever_poor_reads_lie_beside_it():
    intervals = [*tiling(10), *tiling(2, start=30_000), (40_000, 43_000)]
    reads = stored_reads(intervals)
    reads.nodes["bases"][:10] *= 20
    reads.support["partners"][12] = 0
    assert size_of_one_otu(reads, intervals) == pytest.approx(21_000)


def test_at_low_depth_the_gaps_are_added():
    starts = np.sort(np.random.default_rng(1).choice(1_000_000, 500, replace=False)).tolist()
    neighbours = [(slot, slot + 1) for slot in range(499) if starts[slot + 1] < starts[slot] + 3000]
    intervals = [(start, start + 3000) for start in starts]
    reads = stored_reads(intervals, neighbours)
    reads.support["partners"] = np.bincount(reads.links["slot"], minlength=500)
    assert size_of_one_otu(reads, intervals) == pytest.approx(1_000_000, rel=0.07)


@pytest.mark.parametrize("preset", ["r10", "r9"])
@pytest.mark.parametrize(
    ("size", "depth", "lengths", "circular"),
    [
        (2000, 1500, (1000, 2000), True),
        (5386, 40, (5300, 5386), True),
        (3000, 100, (3000, 12_000), True),
        (48_502, 30, (1000, 20_000), False),
    ],
)
def test_a_phage_or_plasmid_has_its_size(preset, size, depth, lengths, circular):
    library = Library(preset)
    reads = library.reads("a", library.fragments(library.bases(size), depth, lengths, circular))
    (otu,), _ = otus_of(reads, kind="genome")
    assert otu.genome_size == pytest.approx(size, rel=0.06)


@pytest.mark.parametrize(("phage", "size", "error"), [("phix", 5386, 0.05), ("lambda", 48_502, 0.2)])
def test_real_phages(data, phage, size, error):
    otus, _ = otus_of(list(read_sequences(data / "reads" / "mock" / f"{phage}.fastq.gz")))
    assert otus[0].genome_size == pytest.approx(size, rel=error)
