"""One function per figure, each drawing from its table alone."""

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from porestream.study.harness.plotting import GREY, bar_panels, legend_below, panels, short_numbers

_SCORES = {
    "precision": "precision",
    "recall": "recall",
    "f1": "F1",
    "recovered": "species recovered",
    "otus_over_1_percent": "OTUs with over 1% of reads",
}
# The column that a count should reach, its label and its line.
_TRUE_COUNTS = {
    "recovered": ("species_at_2x", "species at 2x or more", "--"),
    "otus_over_1_percent": ("species_over_1_percent", "species with over 1% of reads", ":"),
}


def _draw_scores(grid: list[Axes], rows: pd.DataFrame, x: str, label: str) -> None:
    for axes, (column, name) in zip(grid, _SCORES.items(), strict=True):
        for (method, own), marker in zip(rows.groupby("method", sort=False), "os^", strict=False):
            axes.plot(own[x], own[column], marker=marker, fillstyle="none", label=method)
        axes.set(xlabel=label, ylabel=name, ylim=(0, 1.03))
        if column in _TRUE_COUNTS:
            true_column, true_name, line = _TRUE_COUNTS[column]
            truth = rows.groupby(x)[true_column].first()
            axes.plot(truth.index, truth, line, color=GREY, label=true_name)
            axes.set_ylim(0, 1.1 * max(truth.max(), rows[column].max(), 1))
            axes.locator_params(axis="y", integer=True)


def accuracy(rows: pd.DataFrame) -> Figure:
    figure, grid = panels("OTUs from raw reads, as the stream advances", len(_SCORES), width=2.3, height=2.7)
    _draw_scores(grid, rows, "reads", "reads processed")
    for axes in grid:
        short_numbers(axes, log=True)
    legend_below(figure, 5)
    return figure


def sweep(rows: pd.DataFrame) -> Figure:
    by_abundance = rows.sort_values("identity", kind="stable").groupby("abundance", sort=False)
    title, columns = "OTUs from raw reads, against read accuracy", len(_SCORES)
    figure, grid = panels(title, columns, by_abundance.ngroups, width=2.3, height=2.5)
    for row, (abundance, own) in enumerate(by_abundance):
        _draw_scores(grid[columns * row : columns * (row + 1)], own, "identity", "read accuracy (%)")
        grid[columns * row].set_title(f"{abundance} abundances", loc="left")
    legend_below(figure, 5)
    return figure


def detector(rows: pd.DataFrame) -> Figure:
    shown = {
        "true overlaps found (%)": 100 * rows.sensitivity,
        "reported overlaps that are true (%)": 100 * rows.precision,
        "that are within one species (%)": 100 * rows.same_species,
    }
    return bar_panels("Overlaps of arriving reads with stored reads", rows.detector, shown, "{:.1f}")


def benchmark(rows: pd.DataFrame) -> Figure:
    shown = {"time (s)": rows.seconds, "peak memory (MB)": rows.peak_mb}
    return bar_panels(f"Time and memory on {rows.threads.iloc[0]} threads", rows.program, shown, "{:,.1f}")


def long_stream(rows: pd.DataFrame) -> Figure:
    shown = {
        "CPU time per 1,000 reads (ms)": 1e6 * rows.cpu_seconds / rows.reads,
        "peak memory (MB)": rows.peak_mb,
        "F1 (%)": 100 * rows.f1,
        "species recovered (%)": (100 * rows.recovered / rows.species_at_2x).fillna(0),
    }
    return bar_panels("A stream ten times as long", rows.reads.map("{:,} reads".format), shown, "{:,.1f}")
