"""How often the column `trust` of otus.tsv is right."""

from typing import Any

import pandas as pd
from numpy.typing import NDArray

from porestream.study.benchmarks.otu.scoring import RECOVERABLE_DEPTH, by_species, is_nearly_all

LABELS = ("whole", "piece", "mixture", "replicon")
# Hardly a chromosome is shorter, and few plasmids and phages are longer.
_SMALL_REPLICON_BASES = 500_000


def true_labels(truth: pd.DataFrame, otus: NDArray[Any]) -> pd.DataFrame:
    """Return a row for each OTU that has scored reads, with a column for each label that says if it would be right.

    Several may be: a plasmid is a replicon, and a piece of its species too.
    """
    reads = truth.assign(otu=otus, is_small=truth.sequence_size < _SMALL_REPLICON_BASES)
    reads = reads[reads.is_scored & (reads.otu != 0)]
    shared = reads.groupby(["otu", "species"]).size().reset_index(name="own")
    commonest = shared.sort_values("own", ascending=False, kind="stable").drop_duplicates("otu")
    totals = reads.groupby("otu").agg(total=("is_small", "size"), small=("is_small", "sum"))
    facts = totals.join(commonest.set_index("otu")).join(
        by_species(truth, otus)[["scored_reads", "depth"]], on="species"
    )
    is_pure, is_complete = is_nearly_all(facts.own, facts.total), is_nearly_all(facts.own, facts.scored_reads)
    return pd.DataFrame(
        {
            "whole": is_pure & is_complete,
            "piece": is_pure & (~is_complete | (facts.depth < RECOVERABLE_DEPTH)),
            "mixture": ~is_pure,
            "replicon": is_nearly_all(facts.small, facts.total),
        }
    )


def label_against_truth(truth: pd.DataFrame, otus: NDArray[Any], listed: pd.DataFrame) -> list[dict[str, Any]]:
    """Return a row for each label in `listed`, which is otus.tsv. OTUs without a scored read are only counted."""
    right = true_labels(truth, otus)
    rows = []
    for label in LABELS:
        labelled = listed[listed.trust == label].set_index("otu")
        judged = labelled[["reads"]].join(right, how="inner")
        is_right = judged[label]
        rows.append(
            {
                "label": label,
                "otus": len(judged),
                "reads": judged.reads.sum(),
                **{f"truly_{name}": judged[name].sum() for name in LABELS},
                "share_right": is_right.mean(),
                "share_of_reads_right": judged.reads[is_right].sum() / judged.reads.sum() if len(judged) else None,
                "otus_left_out": len(labelled) - len(judged),
            }
        )
    return rows
