import io
import random

import edlib
import numpy as np
import pytest
from dnaio import SequenceRecord
from hypothesis import given, settings
from hypothesis import strategies as st

from porestream.formats.genomes import reverse_complement
from porestream.otu.binning.composition import count_tetramers, gc_share
from porestream.otu.graph import Relation
from porestream.otu.overlap.engine import Engine, Settings
from porestream.runtime.sections import Sections, writing_sections

GENOME = random.Random(1).randbytes(60_000).translate(b"ACGT" * 64)


def noisy(bases, rate, rng):
    edits = [
        lambda base: b"",
        lambda base: bytes([base, rng.choice(b"ACGT")]),
        lambda base: bytes([rng.choice(b"ACGT")]),
    ]
    return b"".join(rng.choice(edits)(base) if rng.random() < rate else bytes([base]) for base in bases)


@pytest.fixture
def stream(tmp_path_factory):
    return lambda *reads: engine_with(tmp_path_factory, reads)


def engine_with(tmp_path_factory, reads):
    engine = Engine(Settings(1 << 30, True, 500, 1), 1, tmp_path_factory.mktemp("engine"))
    engine.add(SequenceRecord(str(number), bases.decode()) for number, bases in enumerate(reads))
    return engine


@settings(max_examples=40)
@given(st.randoms(use_true_random=True), st.booleans(), st.booleans(), st.sampled_from([0, 0.02, 0.1]))
def test_an_overlap_has_the_right_place_strand_and_divergence(
    tmp_path_factory, rng, first_flipped, second_flipped, rate
):
    start = rng.randint(1000, 4000)
    first, second = noisy(GENOME[:6000], rate, rng), noisy(GENOME[start:9000], rate, rng)
    shared = edlib.align(first[start + 300 :], second, "HW")["editDistance"] / len(first[start + 300 :])
    reads = [
        reverse_complement(read) if flip else read for read, flip in ((first, first_flipped), (second, second_flipped))
    ]
    link, _ = engine_with(tmp_path_factory, reads).graph.link_table()
    assert link["flipped"] == (first_flipped != second_flipped)
    assert link["relation"] == (Relation.BEFORE if first_flipped else Relation.AFTER)
    assert link["offset"] == pytest.approx(-3000 if first_flipped else start, abs=150)
    assert link["divergence"] / 1000 == pytest.approx(shared, abs=0.005 + rate / 3)


@settings(max_examples=40)
@given(st.integers(500, 700), st.randoms(use_true_random=True), st.sampled_from(["ACGT", "acgu", "ACGTACGTACGTN"]))
def test_a_stored_read_comes_back_and_its_tetramers_are_counted(tmp_path_factory, length, rng, letters):
    bases = "".join(rng.choices(letters, k=length)).encode()
    engine = engine_with(tmp_path_factory, [bases])
    bases = bases.upper().replace(b"U", b"T")
    assert engine.bases_of(0) == bases
    if b"N" not in bases:
        words = [min(word, reverse_complement(word)) for word in (bases[at : at + 4] for at in range(length - 3))]
        (counts,) = count_tetramers(engine.detector, *np.array([[0], [0], [length], [0]]))
        if counts.sum() == len(words):  # A blank-padded last block may count as a simple repeat.
            assert sorted(counts[counts > 0]) == sorted(words.count(word) for word in set(words))
        assert counts.sum() > length - 130
        assert gc_share(counts[None]) == pytest.approx((bases.count(b"G") + bases.count(b"C")) / length, abs=0.03)


def test_a_contained_read_is_forgotten_and_so_is_a_transitive_one(stream):
    engine = stream(GENOME[:5000], GENOME[1000:3000], GENOME[2000:7000], reverse_complement(GENOME[4000:9000]))
    assert sorted(set(engine.graph.node_table()["number"]) - {-1}) == [0, 3]
    assert (engine.detector.reads, engine.detector.bases) == (2, 10_000)


def test_a_shared_repeat_in_the_middle_is_no_overlap(stream):
    repeat = GENOME[50_000:53_000]
    both = GENOME[:2000] + repeat + GENOME[2000:4000], GENOME[9000:11_000] + repeat + GENOME[11_000:13_000]
    assert stream(*both).graph.components == 2


def test_barcodes_neither_make_an_overlap_nor_hide_one(stream):
    barcode = GENOME[-130:]
    reads = [barcode + GENOME[start : start + 4000] + reverse_complement(barcode) for start in (0, 3000, 20_000)]
    assert sorted(stream(*reads).graph.component_reads()) == [1, 2]


def test_a_long_indel_does_not_end_an_overlap(stream):
    assert stream(GENOME[:6000], GENOME[2000:5500] + GENOME[5590:9000]).graph.components == 1


def test_simple_repeats_are_never_stored(stream):
    rng = random.Random(1)
    engine = stream(*(noisy(unit * 1000, 0.08, rng) for unit in (b"A", b"AC", b"GGT", b"ACGTT")))
    assert (engine.detector.reads, engine.counts["low_complexity_reads"]) == (0, 4)


def test_a_chimera_joins_nothing(stream):
    tiles = [GENOME[start : start + 5000] for base in (0, 30_000) for start in range(base, base + 15_000, 2500)]
    engine = stream(*tiles, GENOME[5000:9000] + GENOME[35_000:39_000])
    assert sorted(engine.graph.component_reads()) == [1, 6, 6]


def sections_of(engine):
    sections = {}
    engine.save(lambda name, rows: sections.setdefault(name, []).append(np.array(rows)))
    return {name: np.concatenate(parts) for name, parts in sections.items()}


def add(engine, *reads):
    engine.add(SequenceRecord("read", bases.decode()) for bases in reads)


@settings(max_examples=25)
@given(st.randoms(use_true_random=True), st.booleans(), st.sampled_from([0.01, 0.05, 0.12, 0.2]))
def test_divergence_is_close_to_the_edit_distance(tmp_path_factory, rng, is_flipped, rate):
    shared = noisy(GENOME[2000:8000], rate, rng)
    second = shared + GENOME[8000:10_000]
    engine = engine_with(tmp_path_factory, [GENOME[:8000], reverse_complement(second) if is_flipped else second])
    link, _ = engine.graph.link_table()
    expected = edlib.align(shared, GENOME[2000:8000])["editDistance"] / len(shared)
    assert link["divergence"] / 1000 == pytest.approx(expected, abs=0.002 + rate / 25)


def test_reads_of_a_megabase_overlap(stream):
    genome = np.frombuffer(random.Random(2).randbytes(1_400_000).translate(b"ACGT" * 64), np.uint8)
    # Ten bases are missing in every 400, so that most seeds begin a stretch of their own.
    second = genome[100_000:].reshape(-1, 400)[:, :390].tobytes()
    link, _ = stream(genome[:1_300_000].tobytes(), second).graph.link_table()
    assert link["offset"] == pytest.approx(100_000, abs=100)


@pytest.mark.parametrize(("density", "length"), [(16, 15), (16, 19), (24, 17), (33, 15), (45, 15), (64, 25)])
def test_an_index_has_its_density_finds_both_strands_and_forgets_a_read(stream, density, length):
    engine = stream(GENOME[:50_000])
    engine.detector.reindex(4000, density, length)
    engine.backbone.density = density
    assert np.count_nonzero(sections_of(engine)["index/tags"]) == pytest.approx(49_750 * density / 256, rel=0.04)
    engine.budget.make_room = lambda *_: None  # It would choose the length itself.
    add(engine, *(GENOME[start : start + 600] for start in range(0, 49_000, 1000)))
    add(engine, *(reverse_complement(GENOME[start : start + 600]) for start in range(500, 49_000, 1000)))
    assert engine.graph.component_reads() == [99]
    engine.evicted.evict(np.array([0]))
    assert not sections_of(engine)["index/tags"].any()


def test_an_index_works_with_more_pieces_than_fit_in_its_entries(stream):
    sections, engine, file = sections_of(first := stream(GENOME[:5000])), stream(), io.BytesIO()
    sections["index/pieces"] = np.resize(sections["index/pieces"], 2**19 - 1)
    with writing_sections(file.write) as write:
        for name, rows in sections.items():
            write(name, rows)
    file.seek(0)
    engine.load(first.state(), Sections(file))
    add(engine, GENOME[3000:20_000], GENOME[18_000:30_000], GENOME[25_000:27_000], GENOME[1000:2000])
    assert engine.graph.component_reads() == [5]
    assert sections_of(engine)["index/tops"].any()


@settings(max_examples=25)
@given(st.randoms(use_true_random=True), st.integers(0, 40), st.integers(1, 53))
def test_the_stated_error_is_the_mean_of_the_qualities(tmp_path_factory, rng, least, spread):
    scores = np.array([least + rng.randrange(spread) for _ in range(rng.randint(1000, 1100))])
    engine = engine_with(tmp_path_factory, [])
    engine.add([SequenceRecord("read", GENOME[: len(scores)].decode(), "".join(map(chr, scores + 33)))])
    (stated,) = sections_of(engine)["filter/support"]["stated_error"]
    assert stated == pytest.approx(np.minimum(0.75, 10 ** (-scores / 10)).mean(), rel=0.01, abs=2e-5)


def test_seeds_are_lengthened_for_many_accurate_reads_and_shortened_for_noisy_ones(stream, monkeypatch):
    monkeypatch.setattr("porestream.otu.overlap.thresholds.SEED_LENGTHS", {17: 1_000_000})
    rng, engine = random.Random(3), stream()
    genome = rng.randbytes(6_000_000).translate(b"ACGT" * 64)
    for start in range(0, len(genome), 1_000_000):
        add(engine, *(genome[at : at + 10_000] for at in range(start, start + 1_000_000, 8000)))
    assert (engine.detector.seed_length, engine.graph.components) == (17, 1)
    for _ in range(2):
        add(engine, *(noisy(genome[at : at + 1500], 0.25, rng) for at in rng.sample(range(5_000_000), 200)))
    assert engine.detector.seed_length == 15
