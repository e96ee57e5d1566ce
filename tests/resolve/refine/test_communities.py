import pytest
from toy_graphs import Toy, is_rotation, resolved

from porestream.resolve import thresholds


def test_a_deeper_species_is_not_taken_apart_like_a_shared_backbone(tmp_path, monkeypatch):
    """Its two strains differ at U and V, so its reads go two ways. It shares the repeat R with the other species."""
    monkeypatch.setattr(thresholds, "MIN_CHROMOSOME_LENGTH", 30_000)
    lengths = dict.fromkeys("ABCDE", 11_000) | {"A": 25_000, "R": 500, "U": 100, "V": 100, "X": 100}
    toy = Toy({"ARBR": 1, "CUDXER": 1, "CVDXER": 1}, lengths, absent="X")
    shallow, deep = resolved(tmp_path, toy, toy.reads(15, length=(4000, 500)))
    assert deep.circular and len(deep.sequence) == pytest.approx(len(toy.spell("CUDXER")), abs=10)
    assert shallow.circular and is_rotation(shallow.sequence.decode(), toy.spell("ARBR"))


@pytest.mark.parametrize("unit", [60, 320])
def test_a_tandem_repeat_within_an_open_gap_is_no_ring(tmp_path, unit):
    """A read's first pass through the repeat always leads round the loop."""
    toy = Toy("ARTTSBRTTS", {"A": 10_000, "B": 10_000, "R": 9000, "S": 9000, "T": unit})
    contigs = resolved(tmp_path, toy, toy.reads(8, length=(9000, 500)))
    assert contigs and not any(contig.circular for contig in contigs)
