"""One function per figure, each drawing from its table alone."""

import pandas as pd
from matplotlib.figure import Figure

from porestream.study.benchmarks.communities.trust import LABELS
from porestream.study.harness.plotting import legend_below, program_bars, program_panels, table_figure
from porestream.study.harness.tables import were_run

_PROGRAMS = ("porestream", "LRBinner")
# The column, title and format of each panel after the first.
_SCORE_PANELS = (
    ("f1", "F1", "{:.3f}"),
    ("cpu_seconds", "CPU seconds", "{:,.1f}"),
    ("cpu_seconds_per_gb", "CPU seconds\nper Gb of reads", "{:,.0f}"),
    ("peak_mb", "peak memory (MB)", "{:,.0f}"),
)


def scores(rows: pd.DataFrame) -> Figure:
    rows = were_run(rows)
    threads = rows.groupby("program", sort=False).threads.max()
    used = ", ".join(f"{count:.0f} for {program}" for program, count in threads.items())
    title = f"OTUs of close relatives and of many species (threads: {used})"
    names = ["species recovered,\nof those at 2x or more", *(name for _, name, _ in _SCORE_PANELS)]
    figure, (first, *others) = program_panels(title, rows, names, width=2)
    counts = rows.recovered.map("{:.0f} of ".format) + rows.species_at_2x.map("{:.0f}".format)
    program_bars(first, rows, rows.recovered / rows.species_at_2x.clip(lower=1), counts, _PROGRAMS)
    for axes, (column, _, number_format) in zip(others, _SCORE_PANELS, strict=True):
        program_bars(axes, rows, rows[column], rows[column].map(number_format.format), _PROGRAMS)
    legend_below(figure)
    return figure


def trust(rows: pd.DataFrame) -> Figure:
    """Draw the labels that were given in each community, and then all labels over all communities."""
    rows = rows.assign(reads_right=rows.reads * rows.share_of_reads_right)
    if rows.dataset.nunique() > 1:
        together = rows.groupby("label", sort=False).sum(numeric_only=True).reset_index().assign(dataset="all together")
        rows = pd.concat([rows[rows.otus + rows.otus_left_out > 0], together], ignore_index=True)
    right = rows.apply(lambda row: row[f"truly_{row.label}"], axis=1)
    cells = {
        "data set": rows.dataset.mask(rows.dataset.duplicated(), ""),
        "label": rows.label,
        "OTUs": rows.otus,
        **{f"truly\n{label}": rows[f"truly_{label}"] for label in LABELS},
        "OTUs\nright": _as_percent(right / rows.otus),
        "right, weighed\nby their reads": _as_percent(rows.reads_right / rows.reads),
        "left out: no\nscored read": rows.otus_left_out,
    }
    return table_figure("The column trust against the truth", pd.DataFrame(cells), width=9)


def _as_percent(shares: pd.Series) -> pd.Series:
    return shares.map("{:.1%}".format).where(shares.notna(), "")
