import random

import edlib
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from kmer_oracles import random_bases, reverse_complement
from toy_graphs import mutated

from porestream.resolve.graph._seeds import sampled_kmers
from porestream.resolve.graph.aligner import Aligner

SEGMENTS = [random_bases(length, seed) for seed, length in enumerate((9000, 3000, 700, 0, 12, 250))]


def aligner_of(segments):
    return Aligner.of_sequences(text.encode() for text in segments)


def with_errors(text, rate, rng):
    edits = (lambda _: "", lambda base: base + rng.choice("ACGT"), lambda base: rng.choice("ACGT".replace(base, "")))
    return "".join(rng.choice(edits)(base) if rng.random() < rate else base for base in text)


@settings(max_examples=40, derandomize=True)
@given(st.integers(0, 1 << 20), st.sampled_from([0, 0.03, 0.1]))
def test_a_read_is_found_on_each_node_that_it_was_made_of(seed, rate):
    rng = random.Random(seed)
    nodes = [2 * segment + rng.randrange(2) for segment in rng.sample([0, 1, 2], 3)]
    texts = [reverse_complement(SEGMENTS[node >> 1]) if node & 1 else SEGMENTS[node >> 1] for node in nodes]
    parts = [with_errors(text, rate, rng) for text in texts]
    hits = aligner_of(SEGMENTS).hits("".join(parts).encode())
    assert [hit.node for hit in hits] == nodes
    start = 0
    for hit, text, part in zip(hits, texts, parts, strict=True):
        assert hit[:2] + hit[3:5] == pytest.approx((start, start + len(part), 0, len(text)), abs=400 * rate)
        assert hit.error == pytest.approx(edlib.align(part, text)["editDistance"] / len(text), rel=0.1)
        assert hit.quality == 60
        start += len(part)


@pytest.mark.parametrize("read", ["", "ACG", "N" * 500, "AC" * 5000, random_bases(50_000, 99)], ids=len)
def test_a_foreign_read_has_no_hit(read):
    assert aligner_of(SEGMENTS).hits(read.encode()) == ()


def test_the_quality_says_how_well_copies_of_a_repeat_can_be_told_apart():
    repeat = SEGMENTS[1]
    qualities = []
    for places in ([], [1500], range(50, 3000, 70)):
        (hit,) = aligner_of([mutated(repeat, places), repeat]).hits(repeat.encode())
        assert hit.node == 2 or not places
        qualities.append(hit.quality)
    assert qualities[0] == 0 < qualities[1] < 10 and qualities[2] == 60


@pytest.mark.parametrize(("indel", "pieces"), [(60, 1), (300, 1), (700, 2)])
def test_only_a_long_indel_splits_a_hit(indel, pieces):
    text, aligner = SEGMENTS[0], aligner_of(SEGMENTS)
    for read in (text[:4000] + text[4000 + indel :], text[:4000] + random_bases(indel, 99) + text[4000:]):
        hits = aligner.hits(read.encode())
        assert (len(hits), hits[0].start, hits[-1].end) == (pieces, 0, 9000)


def test_a_read_that_goes_round_a_circle_has_a_hit_for_each_lap():
    hits = aligner_of(SEGMENTS).hits((SEGMENTS[2] * 4)[300:-200].encode())
    assert [(hit.start, hit.end, hit.quality) for hit in hits] == [(300, 700, 60), *[(0, 700, 60)] * 2, (0, 500, 60)]


def test_a_very_long_read_is_one_hit():
    text = random_bases(450_000)
    assert aligner_of([text]).hits(text.encode()) == ((0, 450_000, 0, 0, 450_000, 60, 0),)


def test_a_read_of_a_tandem_array_is_covered_by_hits():
    text = SEGMENTS[2] + SEGMENTS[5][:40] * 60 + SEGMENTS[1]
    (hit,) = aligner_of([text]).hits(with_errors(text, 0.05, random.Random(1)).encode())
    assert hit.length == pytest.approx(len(text), abs=30)


def test_alignments_give_the_same_place_base_by_base():
    read = reverse_complement(SEGMENTS[0][1000:3000] + SEGMENTS[0][3050:5000])
    (found,) = aligner_of(SEGMENTS).alignments(read.encode())
    assert found[:7] == (0, -1, 0, 3950, 1000, 5000, 3950) and [50, 2] in found.cigar


def test_a_short_variant_is_not_hidden_by_the_long_segment_that_it_lies_in():
    text = mutated(SEGMENTS[0], range(4010, 4800, 15))
    found = list(aligner_of([SEGMENTS[0], text[4000:4800]]).alignments(text.encode()))
    assert [(one.ctg, one.q_st, one.mlen) for one in found] == [(0, 0, 4000), (2, 4000, 800), (0, 4800, 4200)]


def test_sampled_kmers_are_those_of_both_strands_without_other_letters():
    def hashes(text, share=1):
        return sorted(memoryview(sampled_kmers(text.encode(), 17, share)).cast("Q"))

    text = SEGMENTS[1]
    assert hashes(text) == hashes(reverse_complement(text)) and len(set(hashes(text))) == len(text) - 16
    assert hashes(text[:1000] + "N" + text[1000:]) == sorted(hashes(text[:1000]) + hashes(text[1000:]))
    assert hashes(text, 0.25) == [one for one in hashes(text) if one < 4**17 / 4]


@pytest.mark.parametrize("segments", [[], [""], ["AC"]], ids=["none", "empty", "tiny"])
def test_segments_without_a_seed_give_no_hits(segments):
    assert aligner_of(segments).hits(SEGMENTS[0].encode()) == ()
