from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from porestream.otu.binning.sides import SideEvidence, likeliest_sides, log_likelihood


def evidence_of(count, pairs, difference=None):
    first, second, odds = np.array([*pairs, *((two, one, odds) for one, two, odds in pairs)], float).reshape(-1, 3).T
    difference = np.zeros((count, 1)) if difference is None else difference
    return SideEvidence(difference, np.zeros(count), first.astype(int), second.astype(int), odds)


@settings(max_examples=40)
@given(st.lists(st.tuples(st.integers(0, 99), st.floats(-12, 12)), min_size=1, max_size=7), st.randoms())
def test_on_a_tree_the_sides_are_the_best_of_all(branches, random):
    count = len(branches) + 1
    evidence = evidence_of(count, [(item + 1, at % (item + 1), odds) for item, (at, odds) in enumerate(branches)])
    best = max(log_likelihood(evidence, np.array(sides)) for sides in product((1, -1), repeat=count))
    found = likeliest_sides(evidence, np.array(random.choices((1, -1), k=count)))
    assert log_likelihood(evidence, found) == pytest.approx(best)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(("signal", "odds"), [(0.5, 0), (0, 12)], ids=["by differences", "by pairs in spite of noise"])
def test_sixty_stretches_are_phased(seed, signal, odds):
    random = np.random.default_rng(seed)
    truth, direction = random.choice((1, -1), 60), random.normal(size=136)
    difference = (signal * np.outer(truth, direction) + random.normal(size=(60, 136))) / np.sqrt(60)
    pairs = [(item, item + 1, odds * truth[item] * truth[item + 1]) for item in range(59)]
    assert abs(likeliest_sides(evidence_of(60, pairs, difference), random.choice((1, -1), 60)) @ truth) == 60
