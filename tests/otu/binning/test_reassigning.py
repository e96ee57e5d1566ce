import numpy as np
import pytest
from otu.binning.constructed import Unitig, facts_of

from porestream.otu.binning.reassigning import reassign_unitigs

GENOME = Unitig(length=2_000_000)
COPY = (0, 2, 100_000, 0.1)


@pytest.mark.parametrize(
    ("other", "unitig", "evidence", "expected"),
    [
        pytest.param({"place": 2}, Unitig(0.2), {}, 0, id="at home"),
        pytest.param({"place": 2}, Unitig(1.8), {}, 1, id="by composition"),
        pytest.param({"place": 2, "depth": 9}, Unitig(0.98, depth=9), {}, 1, id="by depth"),
        pytest.param(
            {"place": 2, "depth": 9}, Unitig(0.98, depth=9), {"has_evictions": True}, 0, id="not after evictions"
        ),
        pytest.param({}, Unitig(0.5), {"homologs": [COPY, (0, 1, 1e6, 0.1)]}, 1, id="by homologs, to a relative"),
        pytest.param({"place": 20}, Unitig(0.5), {"homologs": [COPY]}, 0, id="not by homologs to a stranger"),
        pytest.param({"place": 20}, Unitig(11, 30_000), {"links": [(0, 2)] * 2}, 0, id="an island stays by its links"),
    ],
)
def test_where_a_unitig_of_the_first_bin_goes(other, unitig, evidence, expected):
    facts = facts_of([GENOME, GENOME._replace(**other), unitig], **evidence)
    assert reassign_unitigs(facts, np.array([0, 1, 0])).tolist() == [0, 1, expected]
