"""Close relatives, strains and the column `trust`, from simulated reads to the results."""

import io

import numpy as np
import pytest
from helpers import rows_of, run, summary_of

from porestream import OtuStream, Replicon, read_profile, simulate_genomes, simulate_long_reads
from porestream.formats.read_writer import write_reads
from porestream.otu.overlap.engine import Engine
from porestream.runtime.sections import Sections, writing_sections
from porestream.study.harness.clusters import score_clusters


@pytest.fixture(scope="module")
def ancestor():
    return simulate_genomes(1, 600_000, seed=3)[0].sequence


def descendants(ancestor, divergence, count=2):
    """Genomes of one composition, each two of which differ in this share of their bases."""
    original, random = np.frombuffer(ancestor, np.uint8), np.random.default_rng(1)
    for name in "abc"[:count]:
        bases = original.copy()
        places = np.flatnonzero(random.random(len(bases)) < divergence / 2)
        while len(places):
            bases[places] = random.choice(original, len(places))
            places = places[bases[places] == original[places]]
        yield Replicon(name, name, bases.tobytes(), True)


def reads_of(genomes, quantity, abundance="even", seed=1):
    """Return reads without their headers, and the species of those that are scored."""
    reads = list(
        simulate_long_reads(genomes, quantity=quantity, abundance=abundance, seed=seed, profile=read_profile())
    )
    names = np.array([read.header.split()[1].split(",")[0] for read in reads])
    is_scored = [len(read.sequence) >= 1000 and "chimera" not in read.header for read in reads]
    species = np.where(np.isin(names, [one.name for one in genomes]) & is_scored, names, "")
    return [read._replace(header=str(number)) for number, read in enumerate(reads)], species


def found_in(reads, species):
    with OtuStream() as stream:
        stream.add(reads)
        otus = np.array([otu for _, otu in stream.assignments()])
        return score_clusters(species[species != ""], otus[species != ""]), stream.otus(), stream.trust()


@pytest.mark.parametrize(("count", "depth", "seed"), [(2, "5x", 1), (2, "5x", 2), (2, "20x", 3), (3, "8x", 4)])
def test_species_of_92_percent_identity_come_apart_at_equal_depth_and_composition(ancestor, count, depth, seed):
    score, otus, trust = found_in(*reads_of(list(descendants(ancestor, 0.08, count)), depth, seed=seed))
    assert (score.large, score.f1 > 0.97, trust[:count]) == (count, True, ["whole"] * count)
    assert [otu.genome_size for otu in otus[:count]] == pytest.approx([len(ancestor)] * count, rel=0.1)


@pytest.mark.parametrize("divergence", [0.01, 0.02, 0.035])
@pytest.mark.parametrize("abundance", ["even", {"a": 4, "b": 1}], ids=["even", "uneven"])
def test_strains_stay_together(ancestor, divergence, abundance):
    score, otus, _ = found_in(*reads_of(list(descendants(ancestor, divergence)), "12x", abundance))
    assert (score.large, score.recall > 0.99) == (1, True)
    assert otus[0].genome_size == pytest.approx(len(ancestor), rel=0.25)


@pytest.mark.parametrize("divergence", [0.045, 0.055])
def test_genomes_at_the_border_of_a_species_are_flagged(ancestor, divergence, tmp_path):
    write_reads(tmp_path / "reads.fastq", iter(reads_of(list(descendants(ancestor, divergence)), "10x")[0]))
    run("otu", tmp_path / "reads.fastq", "-o", tmp_path / "out")
    assert rows_of(tmp_path / "out/otus.tsv")[0]["trust"] == "mixture"
    summary = summary_of(tmp_path / "out")
    assert summary["possible_mixtures"] and any("more than one species" in line for line in summary["warnings"])
    assert "possible mixture" in (tmp_path / "out/report.html").read_text()


def test_a_deep_genome_is_whole_a_shallow_one_a_piece_and_a_phage_a_replicon():
    first, _, third = (one for one in simulate_genomes(3, 700_000, seed=5) if one.name.endswith("chromosome"))
    phage = Replicon(
        "phage", "phage", np.random.default_rng(1).choice(list(b"ACGT"), 9000).astype("u1").tobytes(), True
    )
    reads, species = reads_of([first, third, phage], "7M", {first.species: 87, third.species: 8, "phage": 5})
    assert found_in(reads, species)[2][:3] == ["whole", "piece", "replicon"]


def test_homologs_are_found_again_for_a_checkpoint_that_lacks_them(ancestor, tmp_path):
    with OtuStream() as stream:
        stream.add(reads_of(list(descendants(ancestor[:100_000], 0.08)), "10x")[0])
        engine, file = stream._finder.genomes, io.BytesIO()
        state, expected = engine.state(), engine.backbone.overlap_filter.homolog_table()
        with writing_sections(file.write) as write:
            engine.save(write)
    file.seek(0)
    sections, loaded = Sections(file), Engine(engine.settings, 1, tmp_path)
    del state["has_homologs"], sections._pieces["filter/support.homolog_count"]
    loaded.load(state, sections)
    found, known = (
        set(table[["slot", "other"]].tolist()) for table in (loaded.backbone.overlap_filter.homolog_table(), expected)
    )
    assert len(known) > 30 and len(found & known) > 0.9 * len(found | known)
