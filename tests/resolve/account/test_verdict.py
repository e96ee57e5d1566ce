"""Whether an assembly is called complete, on toy genomes whose graphs lack something or do not."""

import random

import pytest
from helpers import results_of, rows_of, run, summary_of
from hypothesis import given, settings
from hypothesis import strategies as st
from kmer_oracles import random_bases
from toy_graphs import Toy, mutated

from porestream import (
    AssemblyStream,
    Read,
    Replicon,
    UsageError,
    load_genomes,
    read_profile,
    read_sequences,
    simulate_long_reads,
)
from porestream.formats.read_writer import write_reads
from porestream.resolve.account import control_strand

LENGTHS = {"A": 14_000, "B": 12_000, "C": 11_000, "R": 900}
CHROMOSOME = Toy("ARBRCR", LENGTHS)


def reads_of(text, count, seed=1, circular=True, **changes):
    profile = read_profile("r9", **{"identity": 92, "length": 5000, "chimeras": 0, "junk": 0, "random": 0, **changes})
    replicon = Replicon("other", "other", text.encode(), circular)
    return list(simulate_long_reads([replicon], reads=count, profile=profile, seed=seed))


def shuffled(*sets, seed=1):
    reads = [read for own in sets for read in own]
    random.Random(seed).shuffle(reads)
    return reads


def outcome_of(graph, reads, **options):
    with AssemblyStream(graph, **options) as stream:
        stream.add(reads)
        stream.finish()
        assert stream.is_complete == stream.outcome().complete != bool(stream.outcome().why_incomplete)
        return stream.outcome()


@pytest.fixture(scope="module")
def graph(tmp_path_factory):
    return CHROMOSOME.write(tmp_path_factory.mktemp("chromosome") / "graph.gfa")


@pytest.fixture(scope="module")
def clean_reads():
    return reads_of(CHROMOSOME.spell("ARBRCR"), 160)


@pytest.fixture
def resolve(tmp_path, capsys):
    """Run the command, and return its summary and what it said."""

    def resolve(graph, reads, *flags):
        write_reads(tmp_path / "reads.fq", reads)
        run("resolve", graph, tmp_path / "reads.fq", "-o", tmp_path / "out", "--force", "-t", 1, *flags)
        return summary_of(tmp_path / "out"), capsys.readouterr().err

    return resolve


@settings(max_examples=10, derandomize=True)
@given(st.integers(0, 1 << 20))
def test_a_plasmid_that_the_graph_lacks_in_whole_or_part_prevents_complete(graph, clean_reads, seed):
    rng = random.Random(seed)
    plasmid = random_bases(rng.randint(1000, 8000), seed + 1000) + rng.choice(["", CHROMOSOME.spell("R")])
    own = reads_of(plasmid, rng.randint(12, 40), seed, identity=rng.uniform(88, 98))
    outcome = outcome_of(graph, shuffled(clean_reads, own, seed=seed))
    assert not outcome.complete and "that the graph lacks" in outcome.why_incomplete[0]


def test_the_missing_plasmid_is_measured_said_and_written_out(graph, clean_reads, resolve, tmp_path):
    own = reads_of(random_bases(9000, 7), 160, seed=2)
    summary, said = resolve(graph, reads := shuffled(clean_reads, own), "--write-unexplained")
    assert (summary["circular"], summary["complete"], summary["reads_to_complete"]) == (1, False, None)
    own_bases = sum(len(read.sequence) for read in own)
    assert summary["aligned_base_share"] == pytest.approx(1 - own_bases / summary["bases"], abs=0.01)
    assert summary["aligned_read_share"] == pytest.approx(0.5, abs=0.01)
    (missing,) = summary["missing_sequences"]
    assert (missing["reads"], missing["length"]) == pytest.approx((160, 9000), rel=0.15)
    page = (tmp_path / "out" / "report.html").read_text()
    assert all("a replicon that the graph lacks" in text and "every replicon" not in text for text in (said, page))
    assert "50.0% of the reads" in summary["warnings"][0] and "aligned: 50.0% of reads" in said
    expected = [read for read in reads if read in own and len(read.sequence) >= 500]
    assert list(read_sequences(tmp_path / "out" / "unexplained.fastq.gz")) == expected
    assert summary["unexplained_reads"] == len(expected)


@pytest.mark.parametrize("identity", [85, 98])
def test_junk_chimeras_and_a_trace_of_another_genome_do_not_prevent_complete(graph, identity):
    reads = reads_of(CHROMOSOME.spell("ARBRCR"), 350, identity=identity, chimeras=10, junk=8, random=8)
    stray = reads_of(random_bases(1_000_000, 7), 20, identity=identity)
    outcome = outcome_of(graph, shuffled(reads, stray))
    assert outcome.complete and sum(outcome.reads_by_fate.values()) == 370
    is_junk = [read.header.split()[1:3] for read in reads if "junk_seq" in read.header and "chimera" not in read.header]
    assert outcome.reads_by_fate["junk"] == pytest.approx(len(is_junk), abs=2)


def test_the_control_strand_does_not_prevent_complete_but_phage_lambda_does(graph, clean_reads, data):
    phage = load_genomes(data / "reads" / "mock_references" / "lambda.fasta.gz")[0].sequence.decode()
    assert control_strand.markers_of(phage[45_041:48_480].encode()) == control_strand.MARKERS
    control = reads_of(phage[45_041:48_480], 300, circular=False, identity=88, length=(30_000, 0), min_length=600)
    outcome = outcome_of(graph, shuffled(clean_reads, control))
    assert outcome.complete and not outcome.warnings and outcome.reads_by_fate["control strand"] >= 295
    assert not outcome_of(graph, shuffled(clean_reads, reads_of(phage, 100))).complete


def test_a_sequence_with_the_markers_is_taken_for_the_control_strand(graph, clean_reads, monkeypatch):
    strand = random_bases(3500, 7)
    monkeypatch.setattr(control_strand, "MARKERS", control_strand.markers_of(strand.encode()))
    outcome = outcome_of(graph, shuffled(clean_reads, reads_of(strand, 100, min_length=600)))
    assert outcome.complete and outcome.reads_by_fate["control strand"] == 100


def test_a_plasmid_made_of_the_chromosomes_sequences_prevents_complete(graph, clean_reads, resolve):
    plasmid = CHROMOSOME.segments["A"][5000:7000] + CHROMOSOME.segments["C"][3000:6000]
    summary, said = resolve(graph, shuffled(clean_reads, reads_of(plasmid, 25)))
    assert summary["circular"] == 1 and not summary["complete"] and "which no circle does" in said
    assert len(summary["contradictions"]) == 2 and not summary["missing_sequences"]


def test_a_copy_too_many_in_a_long_circle_is_a_warning_and_a_copy_too_few_prevents_complete(tmp_path):
    left, unit, right = random_bases(400_000, 1), random_bases(1300, 2), random_bases(400_000, 3)
    for in_graph, in_reads in ((2, 1), (1, 2)):
        circle = Toy("G", {}, sequences={"G": left + unit * in_graph + right}).write(tmp_path / "graph.gfa")
        text = left[-2000:] + unit * in_reads + right[:2000]
        outcome = outcome_of(circle, [Read(str(cut), text[cut:].encode()) for cut in range(3)])
        assert outcome.complete == (in_graph == 2) == any("a copy too many" in line for line in outcome.warnings)


def test_a_segment_with_the_depth_of_a_replicon_must_be_in_a_circle(tmp_path, clean_reads, resolve):
    extra = {"V": mutated(CHROMOSOME.segments["R"], range(50, 900, 100)), "J": "ACG" * 100}
    toy = Toy("ARBRCR", LENGTHS | {"F": 700, "L": 700, "N": 400, "S": 90}, sequences=extra)
    toy.depths.update(F=2, L=30, N=30, S=30, V=30, J=30)
    toy.links += ["LS", "LJ", "SF"]
    summary, said = resolve(toy.write(tmp_path / "graph.gfa"), clean_reads)
    rows = {row["segment"]: row for row in rows_of(tmp_path / "out" / "segments.tsv")}
    assert {name: row["fate"] for name, row in rows.items() if name not in "FS"} == dict.fromkeys(
        "ABCR", "assembled"
    ) | {
        "L": "left over",
        "N": "no reads",
        "V": "variant",
        "J": "junk",
    }
    assert (rows["R"]["copies"], rows["R"]["contigs"], rows["S"]["fate"]) == ("3", "1", "too short")
    assert summary["left_over_segments"] == ["L"] and not summary["complete"] and "1 segment (L)" in said


def test_reads_of_another_sample_are_called_so_even_if_the_graph_is_a_circle(tmp_path, resolve):
    circle = Toy("A", {"A": 20_000}).write(tmp_path / "graph.gfa")
    summary, said = resolve(circle, reads_of(random_bases(1_000_000, 7), 40))
    assert "only 0.0% of the reads" in said and "probably of another sample" in said
    assert not summary["complete"] and summary["aligned_bases"] == 0


def test_reads_of_a_related_strain_are_called_another_sample(graph):
    genome = CHROMOSOME.spell("ARBRCR")
    outcome = outcome_of(graph, reads_of(genome[:3000] + random_bases(3000, 7) + genome[7000:], 160))
    assert not outcome.complete and "another sample, such as a related strain" in outcome.warnings[0]


def test_a_watch_says_at_once_that_the_reads_are_of_another_sample(graph, tmp_path, impatient):
    from porestream import resolve_graph

    (tmp_path / "run").mkdir()
    write_reads(tmp_path / "run" / "reads.fastq", reads_of(random_bases(1_000_000, 7), 450, length=1000))
    events = []
    options = {"watch": True, "idle_timeout": 0.2, "notify": events.append, "progress": events.append}
    resolve_graph(graph, tmp_path / "run", tmp_path / "out", **options)
    assert any("of another sample" in event for event in events[: events.index("finishing")])


def test_a_genome_is_not_complete_before_its_last_circle_has_closed(tmp_path, resolve):
    toy = Toy({"ARB": 1, "PR": 4}, {"A": 14_000, "B": 12_000, "R": 1500, "P": 900})
    chromosome = reads_of(toy.spell("ARB"), 100)
    summary, _ = resolve(toy.write(tmp_path / "graph.gfa"), chromosome + reads_of(toy.spell("PR"), 40))
    assert summary["circular"] == 2 and summary["reads_to_complete"] > len(chromosome)


def test_stopping_early_does_not_hide_a_plasmid(graph, clean_reads, resolve):
    """The plasmid's first read comes after the chromosome has closed."""
    reads = reads_of(CHROMOSOME.spell("ARBRCR"), 400)
    closed_after = resolve(graph, clean_reads)[0]["reads_to_complete"]
    summary, _ = resolve(graph, reads, "--stop-when-complete")
    assert closed_after < 80 < summary["reads"] == summary["reads_to_complete"] < 160 and summary["complete"]
    own = reads_of(random_bases(3000, 7), 20)
    for place, read in zip(range(80, 400, 16), own, strict=True):
        reads.insert(place, read)
    summary, _ = resolve(graph, reads, "--stop-when-complete")
    assert (summary["reads"], summary["complete"], summary["ended_by"]) == (420, False, "end of input")


def test_a_run_that_only_the_last_pass_closes_stops_when_that_has_held(tmp_path, resolve):
    toy = Toy("AX", {"A": 30_000, "X": 3000}, absent="X")
    graph, reads = toy.write(tmp_path / "graph.gfa"), toy.reads(40, length=5000)
    summary, _ = resolve(graph, reads, "--stop-when-complete")
    assert summary["complete"] and summary["ended_by"] == "completion"
    assert 17 < summary["aligned_bases"] / 30_000 < 25
    assert rows_of(tmp_path / "out" / "bridges.tsv")[0]["made_at_read"] == str(summary["reads"])


def test_the_outcome_is_what_finishing_would_give_and_changes_nothing(tmp_path):
    toy = Toy("ARBXCR", LENGTHS | {"X": 600}, absent="X")
    graph, reads = toy.write(tmp_path / "graph.gfa"), toy.reads(14, length=5000)
    with AssemblyStream(graph) as stream:
        for end in range(30, len(reads) + 30, 30):
            stream.add(reads[end - 30 : end])
            assert stream.outcome() == outcome_of(graph, reads[:end])
        assert not stream.is_complete and stream.outcome().complete
        with pytest.raises(UsageError, match="write_unexplained=True"):
            stream.unexplained_reads()


def test_the_account_survives_a_checkpoint(graph, clean_reads, tmp_path, broken_off):
    write_reads(tmp_path / "reads.fq", shuffled(clean_reads * 3, reads_of(random_bases(3000, 7), 60)))
    command = ("resolve", graph, tmp_path / "reads.fq", "--write-unexplained", "--stop-when-complete", "-t", 1, "-o")
    run(*command, tmp_path / "whole")
    broken_off(*command, tmp_path / "resumed", reads=150)
    run(*command, tmp_path / "resumed", "--max-memory", "1G")
    assert results_of(tmp_path / "resumed") == results_of(tmp_path / "whole")
    whole, resumed = (list(read_sequences(tmp_path / name / "unexplained.fastq.gz")) for name in ("whole", "resumed"))
    assert whole == resumed and len(whole) > 50


def test_a_stream_gives_back_its_unexplained_reads(graph):
    foreign = Read("foreign with words", random_bases(900, 7).encode())
    with AssemblyStream(graph, write_unexplained=True) as stream:
        stream.add(
            [Read("own", CHROMOSOME.segments["A"].encode()), foreign, Read("junk", b"AT" * 900), Read("none", b"")]
        )
        assert list(stream.unexplained_reads()) == [foreign]
        fates = {fate: reads for fate, reads in stream.outcome().reads_by_fate.items() if reads}
        assert fates == {"aligned": 1, "unaligned": 1, "junk": 1, "too short": 1}


def test_alignments_without_bases_say_what_they_cannot_show(tmp_path, capsys):
    circle = Toy("A", {"A": 20_000}).write(tmp_path / "graph.gfa")
    aligned = "".join(f"a{n}\t20000\t0\t20000\t+\tA\t20000\t0\t20000\t19000\t20000\t60\n" for n in range(20))
    for unaligned, is_complete in ((0, True), (8, False)):
        lines = "".join(f"u{n}\t20000\t0\t0\t*\t*\t0\t0\t0\t0\t0\t0\n" for n in range(unaligned))
        (tmp_path / "in.paf").write_text(aligned + lines)
        run("resolve", circle, tmp_path / "in.paf", "-o", tmp_path / "out", "--force", "--write-unexplained")
        assert summary_of(tmp_path / "out")["complete"] == is_complete
        assert "without the reads' bases" in capsys.readouterr().err
