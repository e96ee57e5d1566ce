import pytest
from helpers import rows_of, run, summary_of
from kmer_oracles import random_bases
from toy_graphs import Toy

from porestream import AssemblyStream, Read, Replicon, read_profile, simulate_long_reads

ANCHORS = {"A": 14_000, "B": 12_000, "C": 11_000}


def open_ends(tmp_path, toy, reads):
    with AssemblyStream(toy.write(tmp_path / "graph.gfa")) as stream:
        stream.add(reads)
        return stream.outcome().open_ends


def kinds(ends):
    return {(end.reason, end.advice) for end in ends}


def test_a_repeat_that_is_longer_than_all_reads_needs_longer_ones_and_they_close_it(tmp_path, capsys):
    toy = Toy("ARBRCR", ANCHORS | {"R": 6000})
    reads = toy.write_reads(tmp_path / "reads.fq", 20, length=(3000, 500))
    run("resolve", toy.write(tmp_path / "graph.gfa"), reads, "-o", tmp_path / "out")
    rows = rows_of(tmp_path / "out" / "open_ends.tsv")
    assert [(row["contig"], row["end"]) for row in rows] == [(one, end) for one in "1234" for end in ("start", "end")]
    assert sorted(row["segment"] for row in rows) == [name + strand for name in "ABCR" for strand in "+-"]
    assert [row["reason"] for row in rows] == ["repeat"] * 6 + ["unplaced"] * 2
    assert {(row["advice"], row["bases_to_span"], row["spanning_reads"]) for row in rows} == {
        ("longer reads", "6900", "0")
    }
    assert summary_of(tmp_path / "out")["open_ends_by_advice"] == {"more reads": 0, "longer reads": 8, "neither": 0}
    for text in (capsys.readouterr().err, (tmp_path / "out" / "report.html").read_text()):
        assert "only longer reads would close 8 (most with 6,900 bases)" in text
    assert open_ends(tmp_path, toy, toy.reads(60, length=(3000, 500)))
    assert not open_ends(tmp_path, toy, toy.reads(20, length=(11_000, 500)))


def test_a_repeat_that_few_reads_span_needs_more_and_they_close_it(tmp_path):
    toy = Toy("ARBRCR", ANCHORS | {"R": 3000})
    ends = open_ends(tmp_path, toy, toy.reads(2, length=(3500, 1200)))
    assert {end.advice for end in ends} == {"more reads"}
    assert 1 < max(end.times_the_reads or 0 for end in ends) <= 30
    assert not open_ends(tmp_path, toy, toy.reads(60, length=(3500, 1200)))


def test_a_long_gap_in_the_graph_is_a_dead_end(tmp_path):
    toy = Toy("AX", {"A": 30_000, "X": 9000}, absent="X")
    ends = open_ends(tmp_path, toy, toy.reads(20, length=(3000, 500)))
    assert len(ends) == 2 and kinds(ends) == {("dead end", "longer reads")}
    assert all(end.reads > 5 and end.bases_to_span > 4000 for end in ends)


def test_nothing_closes_a_linear_replicon_or_a_contig_that_the_reads_lack(tmp_path):
    toy = Toy({"A": 1, "B": 1}, {"A": 20_000, "B": 12_000}, unlinked=["AA", "BB"])
    linear = Replicon("toy", "A", toy.segments["A"].encode(), False)
    reads = simulate_long_reads([linear], quantity="20x", profile=read_profile("r10", chimeras=0))
    assert [(end.reason, end.advice) for end in open_ends(tmp_path, toy, reads)] == [
        *[("reads end here", "neither")] * 2,
        *[("no reads", "neither")] * 2,
    ]


def test_an_end_that_reads_lead_away_from_in_two_ways_says_so(tmp_path):
    toy = Toy({"A": 1, "B": 1, "C": 1}, ANCHORS, unlinked=["AA", "BB", "CC"])
    toy.depths["A"] = 29
    texts = [toy.segments["A"][cut:] + toy.segments[name] for name in "BC" for cut in range(5)]
    ends = open_ends(tmp_path, toy, [Read(str(number), text.encode()) for number, text in enumerate(texts)])
    assert next(end for end in ends if end.segment == "A+").reason == "reads disagree"


def test_more_reads_of_another_sample_are_not_advised(tmp_path):
    reads = [Read(str(seed), random_bases(2000, seed).encode()) for seed in range(6)]
    assert kinds(open_ends(tmp_path, Toy("ARBRCR", ANCHORS | {"R": 3000}), reads)) == {("no reads", "neither")}


@pytest.mark.parametrize("reads", [0, 2])
def test_before_the_reads_have_come_the_advice_is_to_go_on(tmp_path, reads):
    toy = Toy("ARBRCR", ANCHORS | {"R": 3000})
    assert {end.advice for end in open_ends(tmp_path, toy, toy.reads(1)[:reads])} == {"more reads"}
