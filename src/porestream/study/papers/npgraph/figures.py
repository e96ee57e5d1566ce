"""One function per figure, each drawing from its table alone."""

import math
from collections.abc import Iterator

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from porestream.pages.colours import GREY
from porestream.resolve.picture import bin_colour
from porestream.study.harness.plotting import BLUE, RED, draw_network, legend_below, panels, short_numbers, table_figure
from porestream.study.harness.tables import were_run


def _text(values: pd.Series, style: str) -> pd.Series:
    return values.map(lambda value: "" if pd.isna(value) else style.format(value))


def _once(names: pd.Series) -> pd.Series:
    """Return the names, with a blank for each that came before."""
    return names.where(~names.duplicated(), "")


def table1(rows: pd.DataFrame) -> Figure:
    rows = were_run(rows)
    cells = {
        "sample": _once(rows.dataset),
        "method": rows.method,
        "size\n(Mb)": _text(rows["size"] / 1e6, "{:.3f}"),
        "contigs": _text(rows.contigs, "{:,.0f}"),
        "circles": _text(rows.circular, "{:.0f}"),
        "N50\n(kb)": _text(rows.n50 / 1e3, "{:,.1f}"),
        "NGA50\n(kb)": _text(rows.nga50 / 1e3, "{:,.1f}"),
        "mis-\nassemblies": _text(rows.misassemblies, "{:.0f}"),
        "errors\nper 100 kb": _text(rows.errors_per_100kb, "{:.2f}"),
        "CPU: graph\n(s)": _text(rows.graph_cpu_seconds, "{:,.1f}"),
        "CPU: rest\n(s)": _text(rows.cpu_seconds, "{:,.1f}"),
    }
    return table_figure("npGraph, Table 1: assemblies by each method", pd.DataFrame(cells), width=11)


def table2(rows: pd.DataFrame) -> Figure:
    shapes = [
        f"{row.length:,}, circular" if row.circular else f"{row.length:,} in {row.contigs}" if row.contigs else "none"
        for row in rows.itertuples()
    ]
    keys = ["dataset", "replicon", "true_length"]
    wide = (
        rows.assign(shape=shapes)
        .pivot_table("shape", keys, "method", "first", sort=False)
        .fillna("not run")
        .reset_index()
    )
    cells = {
        "sample": _once(wide.dataset),
        "replicon": wide.replicon.str[:30],
        "true length": _text(wide.true_length, "{:,}"),
    }
    return table_figure(
        "npGraph, Table 2: each replicon's bases and contigs",
        pd.DataFrame(cells).join(wide.drop(columns=keys)),
        width=9,
    )


def junctions(rows: pd.DataFrame) -> Figure:
    rows = rows.assign(replicons=1, spanned_and_closed=rows.all_spanned & rows.closed)
    sums = rows.groupby(["dataset", "method"], sort=False).sum(numeric_only=True).reset_index()
    cells = {
        "sample": _once(sums.dataset),
        "method": sums.method,
        "junctions": _text(sums.junctions, "{:,}"),
        "joined": _text(sums.joined, "{:,}"),
        "spanned by\ntwo reads": _text(sums.spanned, "{:,}"),
        "of those,\njoined": _text(sums.spanned_and_joined, "{:,}"),
        "replicons": _text(sums.replicons, "{:,}"),
        "closed": _text(sums.closed, "{:,}"),
        "with all\nspanned": _text(sums.all_spanned, "{:,}"),
        "of those,\nclosed": _text(sums.spanned_and_closed, "{:,}"),
    }
    return table_figure("npGraph: what the reads span, and what was joined", pd.DataFrame(cells), width=11)


def _by_sample(title: str, rows: pd.DataFrame, height: float) -> tuple[Figure, Iterator[tuple[Axes, pd.DataFrame]]]:
    """Return a figure with a panel for each sample, and each panel with its sample's rows."""
    samples = rows.groupby("dataset", sort=False)
    columns = min(3, samples.ngroups)
    figure, grid = panels(title, columns, math.ceil(samples.ngroups / columns), height=height)
    for axes in grid[samples.ngroups :]:
        axes.set_visible(False)
    for axes, (sample, _) in zip(grid, samples, strict=False):
        axes.set_title(sample)
    return figure, zip(grid, (own for _, own in samples), strict=False)


def dots(rows: pd.DataFrame) -> Figure:
    figure, samples = _by_sample(
        "npGraph, Table 2: dot plots of the assemblies against the finished genomes", rows, 3.3
    )
    for axes, own in samples:
        for row in own.itertuples():
            if row.kind == "replicon":
                axes.axvline(row.x1, color=GREY, linewidth=0.6, label="end of a replicon")
            else:
                colour, strand = (BLUE, "same strand") if row.y1 > row.y0 else (RED, "other strand")
                axes.plot([row.x0, row.x1], [row.y0, row.y1], color=colour, label=strand)
        axes.set(xlabel="finished genome (bases)", ylabel="contigs (bases)")
        axes.grid(False)
        for which in "xy":
            short_numbers(axes, which)
        axes.locator_params(nbins=5)
    legend_below(figure)
    return figure


def fig2(rows: pd.DataFrame) -> Figure:
    figure, samples = _by_sample("npGraph, Fig 2: N50 as the reads stream in", rows, 2.7)
    for axes, own in samples:
        for method, course in own.groupby("method", sort=False):
            axes.step(course.reads, course.n50, where="post", label=method)
        axes.set(xlabel="long reads", ylabel="N50 (bases)", ylim=(0, None))
        axes.xaxis.set_major_locator(MaxNLocator(5))
        short_numbers(axes)
        short_numbers(axes, "y")
    legend_below(figure)
    return figure


def fig3(rows: pd.DataFrame) -> Figure:
    figure, (axes,) = panels("npGraph, Fig 3: a bridge's steps, with their scores, merged read by read", height=3.4)
    lines = rows.groupby(["read", "kind"], sort=False)
    for line, ((_, kind), own) in enumerate(lines):
        colour = BLUE if kind == "merged" else "#777777"
        axes.plot([-300, *own.offset], [line] * (len(own) + 1), color=colour, linewidth=1)
        axes.plot(-300, line, "s", color=RED, markersize=9, label="anchor")
        for step in own.itertuples():
            box = {"boxstyle": "round", "facecolor": "white", "edgecolor": colour}
            # The false step is raised, since its box would cover its neighbour's.
            is_raised = kind == "merged" and step.score < 0.2
            axes.text(
                step.offset,
                line - 0.3 if is_raised else line,
                f"{step.step} {step.score:.1f}",
                ha="center",
                va="center",
                bbox=box,
                size=8,
            )
    names = [f"read {read}" if kind == "read" else f"bridge after {read}" for read, kind in lines.groups]
    axes.set(
        yticks=range(len(names)),
        yticklabels=names,
        xlabel="distance from the anchor's end (bases)",
        ylim=(len(names) - 0.5, -0.6),
        xlim=(-450, 3350),
    )
    axes.grid(False, axis="y")
    legend_below(figure)
    return figure


def fig4(rows: pd.DataFrame) -> Figure:
    figure, grid = panels(
        "npGraph, Fig 4: the graph before and after. Colours are bins, and grey is a repeat", 2, width=4.2, height=4
    )
    for axes, (stage, own) in zip(grid, rows.groupby("stage", sort=False), strict=False):
        for _, piece in own.groupby("piece"):
            number = piece.bin.iloc[0]
            axes.plot(
                piece.x,
                piece.y,
                color=bin_colour(number),
                linewidth=2.5 if number else 1.2,
            )
        axes.set(
            title=f"{stage} (segments: {own.segments.iloc[0]:,}; links: {own.links.iloc[0]:,})",
            aspect="equal",
            xlim=(-0.03, 1.03),
            ylim=(1.03, -0.03),
        )
        axes.axis("off")
    return figure


def fig5(rows: pd.DataFrame) -> Figure:
    figure, (axes,) = panels(
        f"npGraph, Fig 5: branching links are masked, which leaves {rows.contigs[0]} straight paths", height=3.2
    )
    draw_network(axes, [(row.source, row.target, row.contig) for row in rows.itertuples()])
    return figure


def table3(rows: pd.DataFrame) -> Figure:
    known = rows.before > 0
    cells = {
        "community": _once(rows.dataset),
        "species": rows.species,
        "NGA50 before": _text(rows.before.where(known), "{:,.0f}").replace("", "-"),
        "NGA50 after": _text(rows.after.where(rows.after > 0), "{:,.0f}").replace("", "-"),
        "times as long": _text(rows.after / rows.before.where(known), "{:.1f}"),
    }
    return table_figure(
        "npGraph, Table 3: NGA50 by species. A dash: under half of it was assembled", pd.DataFrame(cells)
    )
