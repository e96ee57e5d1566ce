"""`otu --references` and `name`, on simulated reads."""

import shutil
import tarfile
from pathlib import Path

import pytest
from helpers import rows_of, run, summary_of
from naming_data import mutated, random_bases, write_genomes

import porestream
from porestream import Otu, OtuStream, Replicon, read_profile, read_sequences, simulate_long_reads
from porestream.formats.genomes import reverse_complement

KNOWN = random_bases(60_000, 1)
# Another composition, so that the two are told apart.
NEW = random_bases(60_000, 2).replace(b"AC", b"GC").replace(b"TT", b"CG")
GENES = [random_bases(1200, seed) for seed in (3, 4)]
ODD_NAME = '<b>Alpha "prima" & co'
NAME_COLUMNS = ["name", "rank", "identity", "lineage", "candidates"]


def write_reads(path, sequences):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(b"".join(b">%b%d\n%b\n" % (path.parent.name.encode(), *read) for read in enumerate(sequences)))


@pytest.fixture(scope="module")
def given(tmp_path_factory):
    """Reads of either kind in two samples, of which one species is known, and databases."""
    folder = tmp_path_factory.mktemp("named")
    genomes = [Replicon("known", "known", mutated(KNOWN, 0.99, 5), True), Replicon("new", "new", NEW, True)]
    profile = read_profile(junk=0, random=0, chimeras=0)
    for sample in (1, 2):
        reads = simulate_long_reads(genomes, reads=120, profile=profile, abundance={"known": 2, "new": 1}, seed=sample)
        write_reads(folder / "genome" / f"barcode0{sample}" / "reads.fasta", [read.sequence for read in reads])
        copies = [mutated(GENES[number % 3 == 0], 0.98, 100 * sample + number) for number in range(60)]
        strands = [reverse_complement(copy) if number % 2 else copy for number, copy in enumerate(copies)]
        write_reads(folder / "amplicon" / f"barcode0{sample}" / "reads.fasta", strands)
    write_genomes(folder / "sources", {"known": KNOWN})
    (folder / "sources" / "genes.fasta").write_bytes(b">gene\n%b\n" % GENES[0])
    (folder / "table").write_text("".join(f"{key}\tf__Alphaceae;s__{ODD_NAME}\n" for key in ("known", "gene")))
    run("references", folder / "sources", "-o", folder / "both.db", "--taxonomy", folder / "table")
    run("references", folder / "sources" / "known.fasta", "-o", folder / "genomes.db")
    return folder


def files_of(folder):
    return {str(path.relative_to(folder)): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.mark.parametrize("kind", ["genome", "amplicon"])
def test_names_are_added_to_the_same_otus_and_naming_later_gives_the_same_files(given, tmp_path, kind):
    named, later = tmp_path / "named", tmp_path / "later"
    run("otu", given / kind, "-o", named, "--references", given / "both.db")
    run("otu", given / kind, "-o", later)
    plain, rows = files_of(later), rows_of(named / "otus.tsv")
    assert list(rows[0]) == [*Otu._fields, *NAME_COLUMNS, "trust"]
    assert [{key: row[key] for key in (*Otu._fields, "trust")} for row in rows] == rows_of(later / "otus.tsv")
    changed = {name for name, content in plain.items() if (named / name).read_bytes() != content}
    assert changed == {"otus.tsv", "report.html", "summary.json"}
    assert [(row["name"], row["rank"]) for row in rows] == [(ODD_NAME, "species"), ("", "")]
    assert float(rows[0]["identity"]) == pytest.approx(0.99 if kind == "genome" else 1, abs=0.006)
    assert summary_of(named)["named_reads"] == int(rows[0]["reads"])
    assert sorted(path.name for path in (named / "kraken_reports").iterdir()) == ["barcode01.txt", "barcode02.txt"]
    page = (named / "report.html").read_text()
    assert "&lt;b&gt;Alpha" in page and "<b>Alpha" not in page

    if kind == "genome":
        run("name", later, "--references", given / "genomes.db")
        assert rows_of(later / "otus.tsv")[0]["name"] == "known"
    summary = porestream.name_results(later, given / "both.db")
    assert summary == summary_of(later) == summary_of(named)
    assert files_of(later) | {"summary.json": b""} == files_of(named) | {"summary.json": b""}

    run("otu", given / kind, "-o", later)
    assert files_of(later) == plain


@pytest.mark.parametrize("kind", ["genome", "amplicon"])
def test_a_stream_has_names_beside_its_otus(given, kind):
    with OtuStream(references=given / "both.db") as stream:
        assert stream.names() == []
        stream.add(read_sequences(given / kind))
        assert [name.name for name in stream.names()] == [ODD_NAME, ""]
        assert [len(otu) for otu in stream.otus()] == [8, 8]
    with OtuStream() as stream, pytest.raises(porestream.UsageError, match="references="):
        stream.names()


def test_a_checkpoint_serves_with_another_database(given, tmp_path):
    options = {"watch": True, "idle_timeout": 0.01, "kind": "amplicon"}
    porestream.find_otus(given / "amplicon", tmp_path, **options)
    said = []
    summary = porestream.find_otus(
        given / "amplicon", tmp_path, references=given / "both.db", notify=said.append, **options
    )
    assert "checkpoint" in said[0]
    assert summary["species_otus"] == 1


def test_a_database_of_the_other_kind_is_refused_or_said_to_be_of_no_use(given, tmp_path, refused):
    command = "otu", given / "amplicon", "-o", tmp_path / "out", "--references", given / "genomes.db"
    assert "only genomes" in refused(*command, "--kind", "amplicon")
    run(*command)
    assert "only genomes" in summary_of(tmp_path / "out")["warnings"][0]
    assert "only genomes" in refused("name", tmp_path / "out", "--references", given / "genomes.db")
    run("name", tmp_path / "out", "--references", given / "both.db")
    assert not any(b"only genomes" in content for content in files_of(tmp_path / "out").values())


def test_a_damaged_or_foreign_database_is_refused_before_the_run(given, tmp_path, refused):
    content = bytearray((given / "both.db").read_bytes())
    content[100] ^= 1
    (tmp_path / "damaged").write_bytes(content)
    causes = {tmp_path / "damaged": "is damaged", given / "table": "not a reference database", tmp_path: "directory"}
    for database, cause in causes.items():
        assert cause in refused("otu", given / "genome", "-o", tmp_path / "out", "--references", database)
    assert not (tmp_path / "out").exists()


def test_damaged_results_are_refused_and_stay_as_they_are(given, tmp_path, refused):
    whole, copy = tmp_path / "whole", tmp_path / "copy"
    run("otu", given / "genome", "-o", whole)
    for name in ("summary.json", "otus.tsv", "otu_table.tsv", "backbone.fasta", "report.html"):
        for is_missing in (False, True):
            shutil.copytree(whole, copy, dirs_exist_ok=True)
            (copy / name).write_bytes((whole / name).read_bytes()[:30])
            if is_missing:
                (copy / name).unlink()
            before = files_of(copy)
            assert str(copy) in refused("name", copy, "--references", given / "both.db")
            assert files_of(copy) == before


def test_results_of_the_first_release_can_be_named(given, tmp_path):
    with tarfile.open(Path(__file__).parents[1] / "data" / "results_1_otu.tar.xz") as archive:
        archive.extractall(tmp_path, filter="data")
    headings = (tmp_path / "report.html").read_text().count("<h2>")
    for database in ("genomes.db", "both.db"):
        run("name", tmp_path, "--references", given / database)
    rows, page = rows_of(tmp_path / "otus.tsv"), (tmp_path / "report.html").read_text()
    assert [row["name"] for row in rows] == [ODD_NAME, ""]
    taxon = rows_of(tmp_path / "taxon_table.tsv")[0]
    assert int(taxon["barcode01"]) + int(taxon["barcode02"]) == int(rows[0]["reads"])
    assert page.count("<h2>") == headings + 1 and "&lt;b&gt;Alpha" in page
