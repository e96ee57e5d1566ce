import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from toy_libraries import Library

from porestream.formats.genomes import reverse_complement
from porestream.otu.adapters.learning import learn


def texts_of(reads):
    return [read.sequence.decode() for read in reads]


def insert_lengths(reads):
    texts = texts_of(reads)
    return np.array(list(map(len, texts))) - learn(texts).flank_lengths(texts).sum(axis=1)


@pytest.mark.parametrize("preset", ["r10", "r9"])
@pytest.mark.parametrize(("genome", "barcodes"), [(3000, 1), (500_000, 1), (500_000, 8)])
def test_what_is_left_is_the_molecule(preset, genome, barcodes):
    library = Library(preset)
    molecules = library.fragments(library.bases(genome), 180_000 / genome, (450, 450))
    left = insert_lengths(library.reads("a", molecules, library.barcodes(barcodes), turned=True))
    assert np.median(left) == pytest.approx(450, abs=12)
    assert np.mean(abs(left - 450) < 40) > 0.9


def test_a_kit_with_many_barcodes_between_common_flanks_at_both_ends():
    library = Library()
    outer, inner = library.bases(60), library.bases(66)
    heads = [outer + library.bases(24) + inner for _ in range(96)]
    molecules = [library.bases(450) for _ in range(200)]
    reads = library.reads("a", molecules, [(head, reverse_complement(head[50:])) for head in heads])
    assert np.mean(abs(insert_lengths(reads) - 450) < 25) > 0.97


@pytest.mark.parametrize(
    ("size", "lengths", "circular"), [(2000, (400, 500), True), (5000, (3000, 9000), False), (30_000, (400, 700), True)]
)
def test_the_sequence_of_a_small_genome_is_no_adapter(size, lengths, circular):
    library = Library()
    molecules = library.fragments(library.bases(size), 300 * lengths[0] / size, lengths, circular)
    assert len(learn(texts_of(library.reads("a", molecules)))) == 0


def test_nor_is_a_common_repeat():
    library = Library()
    repeat = library.bases(300)
    genome = b"".join(library.bases(1500) + repeat for _ in range(300))
    texts = texts_of(library.reads("a", library.fragments(genome, 0.5, (400, 600))))
    assert learn(texts).flank_lengths(texts).any(axis=1).mean() < 0.02


@settings(max_examples=30)
@given(st.lists(st.text("ACGTNacgu", max_size=30), max_size=8), st.integers(0, 20))
def test_any_reads_get_flanks_of_a_possible_length(units, times):
    texts = [unit * times for unit in units] * 6
    flanks = learn(texts).flank_lengths(texts)
    assert flanks.shape == (len(texts), 2)
    assert ((flanks >= 0) & (flanks < 600)).all()
