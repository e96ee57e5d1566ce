import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from random_plasmids import random_plasmids
from toy_graphs import Toy, is_rotation, mutated, resolved

from porestream import AssemblyStream
from porestream.study.papers.npgraph.evaluation import evaluate


@settings(max_examples=10, derandomize=True)
@given(st.integers(0, 1 << 20))
def test_every_circle_is_a_replicon_and_a_run_that_lacks_one_is_not_complete(tmp_path_factory, seed):
    toy = random_plasmids(seed)
    reads = toy.reads(30, seed, length=(4100, 9000)[seed % 2], identity=(88, 92, 97)[seed % 3])
    with AssemblyStream(toy.write(tmp_path_factory.mktemp("plasmids") / "graph.gfa")) as stream:
        stream.add(reads)
        stream.finish()
        contigs, is_complete = stream.contigs(), stream.is_complete
    circles = [contig.sequence.decode() for contig in contigs if contig.circular]
    found = [circle for circle in toy.circles if any(is_rotation(text, toy.spell(circle)) for text in circles)]
    assert len(found) == len(circles)
    assert is_complete == toy.is_made_of(contigs)


@pytest.mark.parametrize(
    "plasmids",
    [
        {"BX": 3, "BY": 3},
        {"BX": 8, "BY": 1, "BZ": 2},
        {"BXDU": 2, "BYDV": 2},
        {"BX": 2, "BXR": 2, "BY": 2},
        {"BXBY": 3},
    ],
    ids=["even", "uneven", "two sites", "no segment of its own", "one cointegrate"],
)
def test_plasmids_on_one_backbone_each_come_out_as_their_own_circle(tmp_path, plasmids):
    lengths = {"C": 12_000, "R": 700, "B": 1850, "D": 1300, "X": 800, "Y": 810, "Z": 200, "U": 300, "V": 300}
    toy = Toy({"CR": 1} | plasmids, {name: size for name, size in lengths.items() if name in "CR" + "".join(plasmids)})
    contigs = resolved(tmp_path, toy, toy.reads(20))
    assert toy.is_made_of(contigs)
    assert sorted(contig.depth / contigs[0].depth for contig in contigs) == pytest.approx(
        sorted(toy.circles.values()), rel=0.4
    )


def test_plasmids_that_no_read_holds_whole_are_closed_from_their_short_segments(tmp_path):
    toy = Toy({"C": 1, "BXDU": 2, "BYDV": 2}, {"C": 20_000, "B": 1500, "D": 1500} | dict.fromkeys("XYUV", 800))
    assert toy.is_made_of(resolved(tmp_path, toy, toy.reads(30, length=(3200, 200))))


def test_each_plasmid_gets_its_own_version_of_a_backbone(tmp_path):
    lengths = {"C": 12_000, "B": 2000, "X": 500, "Y": 600}
    toy = Toy({"C": 1, "BX": 3, "QY": 2}, lengths)
    toy.segments["Q"] = mutated(toy.segments["B"], range(250, 2000, 300))
    assert toy.is_made_of(resolved(tmp_path, Toy({"C": 1, "BX": 3, "BY": 2}, lengths), toy.reads(20)))


@pytest.mark.parametrize(("copies", "is_closed"), [(4, True), (2, False), (1, False)])
def test_depth_parts_plasmids_with_a_backbone_that_no_read_spans(tmp_path, copies, is_closed):
    """At twice the depth, one molecule with a duplication would look the same."""
    toy = Toy({"C": 1, "BX": 1, "BY": copies}, {"C": 20_000, "B": 6000, "X": 2500, "Y": 2000})
    contigs = resolved(tmp_path, toy, toy.reads(12, length=(3000, 300)))
    assert toy.is_made_of(contigs) if is_closed else sum(contig.circular for contig in contigs) == 1


def test_no_consensus_blends_two_plasmids_whose_inserts_the_graph_lacks(tmp_path):
    toy = Toy({"C": 1, "BX": 2, "BY": 2}, {"C": 12_000, "B": 2500, "X": 600, "Y": 600}, absent="XY")
    assert [len(one.sequence) for one in resolved(tmp_path, toy, toy.reads(20)) if one.circular] == [12_000]


def test_a_tandem_array_is_no_plasmid(tmp_path):
    toy = Toy("A" + "TU" * 10 + "B", {"A": 12_000, "B": 12_000, "T": 700, "U": 500}, unlinked=["UB"])
    contigs = resolved(tmp_path, toy, toy.reads(30, length=(2500, 1200)))
    assert not any(contig.circular for contig in contigs)
    assert not evaluate(contigs, toy.replicons()).misassemblies
