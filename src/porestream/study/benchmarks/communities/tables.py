"""Score the programs' runs on all communities."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from porestream.runtime.sources import load_genomes
from porestream.study.benchmarks.communities.trust import label_against_truth
from porestream.study.benchmarks.otu.scoring import by_species, scores, true_reads, with_reads_left_out
from porestream.study.data.truth import read_truth
from porestream.study.harness.tables import load_table, save_by_dataset, save_table

Row = dict[str, Any]

_TITLES = {"porestream": "porestream", "lrbinner": "LRBinner"}
_SCORE_COLUMNS = (
    "dataset", "program", "reads", "scored_reads", "bases", "species", "species_at_2x", "recovered", "precision",
    "recall", "f1", "otus", "seconds", "cpu_seconds", "cpu_seconds_per_gb", "peak_mb", "threads", "settings", "not_run",
    "data",
)  # fmt: skip


def write_tables(
    runs: list[str],
    truths: list[str],
    genomes: list[str],
    score_table: str,
    species_table: str,
    trust_table: str,
    labels: Mapping[str, str],
    why_not: Mapping[str, str],
) -> None:
    """Write a table of programs, one of species and one of trust labels.

    `runs` are folders DATASET/PROGRAM. `truths` and `genomes` come in the order of the data sets' `labels`.
    `why_not` has the reason for each data set on which LRBinner was asked for and not run.
    """
    labels = {dataset: with_reads_left_out(label) for dataset, label in labels.items()}
    score_rows, species_parts, trust_parts = [], [], []
    for (dataset, label), placements, folder in zip(labels.items(), truths, genomes, strict=True):
        truth = true_reads(read_truth(placements), load_genomes(folder))
        own = [run for run in map(Path, runs) if run.parent.name == dataset]
        rows = [_score_row(truth, run) for run in own]
        if dataset in why_not:
            rows.append({"program": _TITLES["lrbinner"], "not_run": why_not[dataset]})
        score_rows += [{"dataset": dataset, **row, "data": label} for row in rows]
        species_parts.append([row for run in own for row in _species_rows(truth, run)])
        (ours,) = (run for run in own if run.name == "porestream")
        trust_parts.append(label_against_truth(truth, _otus_of(ours), _listed_otus(ours)))
    # As whole numbers, the bases keep all their digits beside a row that has none.
    save_table(pd.DataFrame(score_rows, columns=_SCORE_COLUMNS).astype({"bases": "Int64"}), score_table)
    save_by_dataset(species_parts, species_table, labels)
    save_by_dataset(trust_parts, trust_table, labels)


def _otus_of(run: Path) -> Any:
    return load_table(run / "assignments.tsv").otu.to_numpy()


def _listed_otus(run: Path) -> pd.DataFrame:
    return load_table(run / "otus.tsv")[["otu", "reads", "trust"]]


def _score_row(truth: pd.DataFrame, run: Path) -> Row:
    row: Row = {"program": _TITLES[run.name], **load_table(run / "run.tsv").iloc[0]}
    if "not_run" in row:
        return row
    otus, bases = _otus_of(run), truth.length.sum()
    return {
        **row,
        **scores(truth, otus),
        "scored_reads": truth.is_scored.sum(),
        "bases": bases,
        "species": truth.species.nunique(),
        "otus": len(set(otus) - {0}),
        "cpu_seconds_per_gb": 1e9 * row["cpu_seconds"] / bases,
    }


def _species_rows(truth: pd.DataFrame, run: Path) -> list[Any]:
    """Return a row for each species, with the `trust` of its OTU if the run is ours."""
    if not (run / "assignments.tsv").exists():
        return []
    species = by_species(truth, _otus_of(run)).reset_index()
    species.insert(0, "program", _TITLES[run.name])
    if run.name == "porestream":
        species["trust"] = species.otu.map(_listed_otus(run).set_index("otu").trust)
    return list(species.to_dict("records"))
