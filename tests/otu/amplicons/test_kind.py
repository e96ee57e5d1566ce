import pytest
from toy_amplicons import Lab
from toy_libraries import Library

from porestream import Replicon, read_profile, read_sequences, simulate_long_reads
from porestream.otu.amplicons._sequences import pack
from porestream.otu.amplicons.kind import are_amplicons


def seem_amplicons(reads):
    return are_amplicons([pack(read.sequence) for read in list(reads)[:600]])


@pytest.mark.parametrize(("length", "error"), [(250, 0.02), (300, 0.12), (1500, 0.12), (4500, 0.05)])
@pytest.mark.parametrize("fragments", [0, 3])
def test_amplicons_are_recognised(length, error, fragments):
    lab, reads = Lab(), []
    for name, gene in lab.family("abcde", length).items():
        reads += lab.reads(name, gene, 20, error, barcode=lab.bases(24))
        for _ in range(20 * fragments):
            reads += lab.reads(name, gene[: lab.rng.randrange(length // 2)], 1, error)
    assert seem_amplicons(lab.mix(reads))


@pytest.mark.parametrize("genome", [1800, 5400, 30_000])
@pytest.mark.parametrize("length", [300, 1000, 4100])
@pytest.mark.parametrize("circular", [False, True])
def test_a_small_genome_is_not(genome, length, circular):
    replicon = Replicon("virus", "virus", Lab().bases(genome).encode(), circular)
    assert not seem_amplicons(simulate_long_reads([replicon], reads=600, profile=read_profile("r10", length=length)))


@pytest.mark.parametrize(("genome", "length"), [(3000, 3000), (2000, 2000), (3000, 250), (5000, 500)])
def test_reads_of_one_length_from_a_circle_are_not(genome, length):
    lab = Lab()
    twice = lab.bases(genome) * 2
    starts = [lab.rng.randrange(genome) for _ in range(600)]
    assert not seem_amplicons(lab.reads("a", twice[start : start + length], 1)[0] for start in starts)


@pytest.mark.parametrize(("preset", "genome"), [("r10", 2000), ("r9", 5400)])
def test_short_fragments_with_long_adapters_are_not_but_an_amplicon_with_them_is(preset, genome):
    library = Library(preset)
    bases, barcodes = library.bases(genome), library.barcodes()
    assert not seem_amplicons(library.reads("a", library.fragments(bases, 135_000 / genome, (450, 450)), barcodes))
    assert seem_amplicons(library.reads("a", [bases[:450]] * 100, barcodes))


def test_a_genome_with_much_control_strand_is_not():
    lab = Lab()
    genome = Replicon("isolate", "chromosome", lab.bases(500_000).encode())
    reads = simulate_long_reads([genome], reads=200, profile=read_profile("r10", length=5000))
    assert not seem_amplicons(lab.mix(reads, lab.reads("control", lab.bases(3560), 140)))


def test_real_reads(data):
    for file in (data / "amplicons").glob("*.fastq.gz"):
        assert seem_amplicons(read_sequences(file)), file
    for file in (*(data / "reads" / "mock").iterdir(), *(data / "reads").glob("zymo*")):
        assert not seem_amplicons(read_sequences(file)), file
