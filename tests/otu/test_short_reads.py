"""Whole runs on short reads, and on reads with long adapters."""

from pathlib import Path

import pytest
from dnaio import SequenceRecord
from helpers import results_of, rows_of, run, summary_of
from otu.binning.constructed import random_genome
from toy_libraries import Library, otus_of

from porestream import OtuStream, read_sequences
from porestream.formats.read_writer import write_reads
from porestream.otu.overlap.engine import Engine, Settings

SIZE = 30_000
GENOMES = {name: random_genome(SIZE, gc, seed) for seed, (name, gc) in enumerate({"a": 0.35, "b": 0.62}.items())}


def assert_whole(otus, placed):
    assert len(otus) == len(GENOMES)
    homes = {name: placed[name].most_common(1)[0] for name in GENOMES}
    assert {otu for otu, _ in homes.values()} == {1, 2}
    assert all(reads >= 0.93 * placed[name].total() for name, (_, reads) in homes.items())
    assert [otu.genome_size for otu in otus] == pytest.approx([SIZE] * len(otus), rel=0.1)


def community(library, depth, lengths, barcodes=((b"", b""),)):
    return library.mix(
        *(
            library.reads(name, library.fragments(genome, depth, lengths), barcodes, turned=True)
            for name, genome in GENOMES.items()
        )
    )


@pytest.mark.parametrize(
    ("preset", "depth", "lengths"),
    [("r10", 10, (390, 410)), ("r10", 15, (550, 550)), ("r9", 25, (440, 460)), ("r9", 12, (400, 1000))],
)
def test_short_reads_give_whole_otus(preset, depth, lengths):
    assert_whole(*otus_of(community(Library(preset), depth, lengths)))


def test_a_species_with_only_short_reads_beside_one_with_long_reads():
    library = Library()
    rejected = library.reads("a", library.fragments(GENOMES["a"], 12, (400, 700)))
    enriched = library.reads("b", library.fragments(GENOMES["b"], 40, (2000, 12_000)))
    assert_whole(*otus_of(library.mix(rejected, enriched)))


def test_a_given_overlap_stays_fixed():
    reads = community(Library(), 10, (390, 410))
    assert otus_of(reads, min_overlap=500)[0] == []


@pytest.mark.parametrize(("preset", "lengths", "barcodes"), [("r10", (400, 500), 4), ("r9", (2000, 6000), 1)])
def test_adapters_change_nothing(preset, lengths, barcodes):
    def result(with_adapters):
        library = Library(preset)
        flanks = library.barcodes(barcodes) if with_adapters else [(b"", b"")]
        foreign = [library.bases(length) for length in (30, 100, 200) for _ in range(15)]
        otus, placed = otus_of(
            library.mix(community(library, 20, lengths, flanks), library.reads("-", foreign, flanks))
        )
        assert_whole(otus, placed)
        assert placed["-"][0] == len(foreign)
        return sorted(otus, key=lambda otu: otu.gc)

    for plain, otu in zip(result(with_adapters=False), result(with_adapters=True), strict=True):
        assert otu.gc == pytest.approx(plain.gc, abs=0.006)
        assert otu.depth == pytest.approx(plain.depth, rel=0.06)
        assert otu.stored_reads <= 1.3 * plain.stored_reads + 5


def test_adapters_are_learnt_from_reads_that_come_one_by_one():
    library = Library()
    reads = library.reads("a", library.fragments(GENOMES["a"][:10_000], 30, (450, 450)), library.barcodes())
    with OtuStream() as stream:
        for read in reads:
            stream.add([read])
        (otu,) = stream.otus()
    assert otu.reads == len(reads)
    assert otu.depth == pytest.approx(30, rel=0.06)


def test_barcodes_that_come_in_turn_are_reported_and_written_out_and_survive_a_checkpoint(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    library = Library()
    parts = [community(library, 6, (400, 600), flanks) for flanks in ([(b"", b"")], *zip(library.barcodes(2)))]
    given = {read.id: read.sequence for part in parts for read in part}
    Path("run").mkdir()
    for number, part in enumerate(parts):
        write_reads(Path(f"run/{number}.fastq"), part)
        if number:
            run("otu", "run", "-o", "resumed", "--watch", "--idle-timeout", 0.2, "--threads", 2)
    run("otu", "run", "-o", "whole", "--split-reads", "--threads", 1)
    whole, summary = Path("whole"), summary_of(Path("whole"))
    assert results_of(Path("resumed"))[0] == results_of(whole)[0]

    assert (summary["kind"], summary["otus"], summary["adapted_to_short_reads"]) == ("genome", 2, True)
    assert summary["adapter_reads"] == pytest.approx(len(parts[1]) + len(parts[2]), rel=0.02)
    assert summary["adapter_bases"] / summary["adapter_reads"] == pytest.approx(231, abs=10)
    assert f"found on {summary['adapter_reads']:,} reads" in (whole / "report.html").read_text()
    assert summary["bases"] == sum(map(len, given.values()))
    for row in rows_of(whole / "otus.tsv"):
        written = list(read_sequences(whole / "reads" / f"otu_{row['otu']}.fastq.gz"))
        assert int(row["bases"]) == sum(len(given[read.id]) for read in written)
        assert all(read.sequence == given[read.id] for read in written)
    backbone = list(read_sequences(whole / "backbone.fasta"))
    assert len(backbone) == summary["stored_reads"]
    assert all(read.sequence == given[read.id] for read in backbone)


def test_an_adapter_too_rare_to_be_learnt_gives_no_alignment(tmp_path):
    library = Library()
    molecules = [library.bases(600) for _ in range(3)]
    reads = library.reads("a", molecules, library.barcodes(head=220, tail=0), turned=True)
    engine = Engine(Settings.given("1G", True, None, 1), 1, tmp_path)
    engine.add(SequenceRecord(read.id, read.sequence.decode()) for read in reads)
    assert engine.backbone.support_table()["has_alignment"].tolist() == [0, 0, 0]
