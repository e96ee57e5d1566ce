import pytest
from toy_graphs import Toy, mutated, resolved

from porestream.study.papers.npgraph.evaluation import evaluate

ANCHORS = dict.fromkeys("ABC", 10_000)


def test_reads_hand_over_at_short_segments_that_occur_once(tmp_path):
    toy = Toy("ARURVRBRWRXRCRYR", ANCHORS | {"R": 1500} | dict.fromkeys("UVWXY", 350))
    assert toy.is_made_of(resolved(tmp_path, toy, toy.reads(30, length=(3000, 300))))


def test_a_short_segment_that_occurs_twice_hands_nothing_over_though_its_depth_is_low(tmp_path):
    toy = Toy("ARURBRURCR", ANCHORS | {"R": 1800, "U": 400})
    toy.depths["U"] = 36
    contigs = resolved(tmp_path, toy, toy.reads(30, length=(3200, 200)))
    assert not any(contig.circular for contig in contigs)
    assert not evaluate(contigs, toy.replicons()).misassemblies


def test_short_segments_between_dead_ends_become_anchors(tmp_path):
    toy = Toy(
        "AXUYVZBR", {"A": 10_000, "B": 10_000, "R": 300, "U": 800, "V": 800} | dict.fromkeys("XYZ", 1200), absent="XYZ"
    )
    (contig,) = resolved(tmp_path, toy, toy.reads(30, length=(2800, 200), identity=97))
    assert contig.circular and len(contig.sequence) == pytest.approx(25_500, abs=30)


@pytest.mark.parametrize("copies", ["PQ", "PQS"])
def test_a_long_repeat_is_phased_by_the_bases_in_which_its_copies_differ(tmp_path, copies):
    anchors = dict(list(ANCHORS.items())[: len(copies)])
    collapsed = Toy("R".join(anchors) + "R", anchors | {"R": 9000})
    versions = {
        name: mutated(collapsed.segments["R"], range(200 + 150 * number, 9000, 700), number)
        for number, name in enumerate(copies)
    }
    toy = Toy("".join(map("".join, zip(anchors, copies, strict=True))), anchors, sequences=versions)
    (contig,) = resolved(tmp_path, collapsed, toy.reads(30, length=(3500, 500)))
    result = evaluate([contig], toy.replicons())
    assert contig.circular and not result.misassemblies
    # The graph's version is wrong at 13 bases of each copy.
    assert sum(block.errors for run in result.runs for block in run) <= len(copies)


def test_a_long_repeat_is_phased_by_its_bubbles(tmp_path):
    toy = Toy("ARUSWTYVBRDSETFV", {"A": 10_000, "B": 10_000} | dict.fromkeys("RSTV", 1500) | dict.fromkeys("UWY", 61))
    toy.segments |= {other: mutated(toy.segments[name], [30]) for name, other in zip("UWY", "DEF", strict=True)}
    assert toy.is_made_of(resolved(tmp_path, toy, toy.reads(40, length=(3500, 500))))


def test_phasing_stops_where_the_copies_are_alike_for_longer_than_the_reads(tmp_path):
    collapsed = Toy("ARBR", {"A": 10_000, "B": 10_000, "R": 9000})
    other = mutated(collapsed.segments["R"], [500, 1000, 1500, 7500, 8000, 8500])
    toy = Toy("ARBQ", {"A": 10_000, "B": 10_000, "R": 9000}, sequences={"Q": other})
    assert not any(contig.circular for contig in resolved(tmp_path, collapsed, toy.reads(30, length=(3500, 500))))
