"""Precision, recall, F1, species recovered and OTU count against reads processed, read accuracy and abundance."""

from itertools import islice
from typing import Any

import numpy as np
import pandas as pd

from porestream.otu.find_otus import find_otus
from porestream.otu.otu_stream import OtuStream
from porestream.runtime.sources import load_genomes, read_sequences
from porestream.study.benchmarks.otu.paf import overlapping_pairs
from porestream.study.benchmarks.otu.scoring import MIN_SCORED_LENGTH, scores, true_reads, with_reads_left_out
from porestream.study.data.truth import read_truth
from porestream.study.harness.clusters import UnionFind
from porestream.study.harness.tables import load_table, save_table

_METHODS = {"species": "porestream otu", "components": "plain components"}
_MOMENTS = (0.01, 0.02, 0.05, 0.1, 0.2, 0.35, 0.6, 1)


def run_otu(reads: list[str], folder: str, threads: int = 1) -> None:
    find_otus(reads, folder, threads=threads)


def over_reads(reads: str, truth: str, genomes: str, table: str, paf: list[str], label: str, threads: int = 1) -> None:
    """Stop the stream at several moments, and score what each method would answer."""
    known = true_reads(read_truth(truth), load_genomes(genomes))
    moments = sorted({max(1, round(share * len(known))) for share in _MOMENTS})
    rows = []
    with OtuStream(threads=threads) as stream:
        remaining = read_sequences(reads)
        for count in np.diff([0, *moments]).tolist():
            stream.add(islice(remaining, count))
            for method, name in _METHODS.items():
                otus = np.array([otu for _, otu in stream.assignments(method)])
                rows.append({"method": name, **scores(known, otus)})
    for path in paf:
        graphs = {moment: UnionFind(moment) for moment in moments}
        for pairs in overlapping_pairs(path, len(known), MIN_SCORED_LENGTH):
            for moment, graph in graphs.items():
                graph.join_pairs(pairs[pairs[:, 0] < moment])
        rows += [{"method": "minimap2 + union-find", **scores(known, graph.labels() + 1)} for graph in graphs.values()]
    save_table(pd.DataFrame(rows), table, with_reads_left_out(label))


def over_conditions(parts: list[str], table: str, conditions: list[dict[str, Any]], label: str) -> None:
    """Collect the final scores of the sweep's data sets."""
    finals = [
        load_table(part).query("reads == reads.max()").drop(columns="data").assign(**condition)
        for part, condition in zip(parts, conditions, strict=True)
    ]
    save_table(pd.concat(finals), table, with_reads_left_out(label))
