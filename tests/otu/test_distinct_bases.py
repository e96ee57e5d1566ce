import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from toy_libraries import Library

from porestream.formats.genomes import reverse_complement
from porestream.otu.outputs.distinct_bases import Stored, count_distinct_bases


def trusted(bases):
    return Stored(bases, 1, 0.05, 0, len(bases))


@settings(max_examples=30)
@given(st.lists(st.tuples(st.integers(0, 19), st.integers(1, 50), st.booleans()), min_size=1, max_size=6))
def test_pieces_of_a_circle_count_as_the_places_that_they_cover(pieces):
    rounds = Library().bases(4000) * 4
    reads = [rounds[200 * start : 200 * (start + length)] for start, length, _ in pieces]
    reads = [reverse_complement(read) if piece[2] else read for read, piece in zip(reads, pieces, strict=True)]
    covered = {place % 20 for start, length, _ in pieces for place in range(start, start + length)}
    assert count_distinct_bases(list(map(trusted, reads)), 4) == pytest.approx(200 * len(covered), abs=150)


def test_a_read_that_folds_back_counts_once():
    bases = Library().bases(2000)
    assert count_distinct_bases([trusted(bases + reverse_complement(bases[500:]))], 4) == pytest.approx(2000, abs=30)


def test_each_copy_of_an_insertion_sequence_counts():
    library = Library()
    repeat = library.bases(1300)
    reads = [library.bases(2000) + repeat + library.bases(2000) for _ in range(3)]
    assert count_distinct_bases(list(map(trusted, reads)), 4) == 3 * 5300


@pytest.mark.parametrize(("copies", "size"), [(1, 3000), (4, 5000)])
def test_what_is_not_trusted_needs_depth(copies, size):
    library = Library()
    known, other = library.bases(3000), library.bases(2000)
    assert count_distinct_bases([trusted(known), *[Stored(other, 1, 0.05, 0, 0)] * copies], 4) == size
