"""The paper's method from end to end, on overlaps that someone else has found."""

from pathlib import Path
from typing import Any

from porestream.io.folders import find_read_files
from porestream.io.progress import Progress, no_progress
from porestream.io.reads import Sources, as_paths, read_sequences
from porestream.io.results import result_folder
from porestream.io.streams import StrPath, open_stream
from porestream.io.tables import write_table
from porestream.otu._graph import ReducedGraph
from porestream.otu.assignments import number_groups, totals, write_assignments
from porestream.otu.ledger import Ledger
from porestream.otu.overlap_files import OverlapFile


def find_components(
    overlaps: StrPath,
    output: StrPath,
    *,
    reads: Sources | None = None,
    min_overlap: int | None = None,
    min_reads: int = 3,
    force: bool = False,
    progress: Progress = no_progress,
) -> dict[str, Any]:
    """Find the connected components of an overlap stream, edge file or PAF, and write them to `output`.

    A component is an OTU if it has `min_reads` reads or more, stored or dropped. Returns the summary.
    """
    read_files = [] if reads is None else find_read_files(as_paths(reads), exclude=output)
    parameters = {"min_overlap": min_overlap, "min_reads": min_reads}
    with (
        open_stream(overlaps) as stream,
        result_folder(output, "components", [Path(overlaps), *read_files], parameters, force) as result,
    ):
        graph = ReducedGraph(journal=True)
        ledger = Ledger(graph, result.scratch)
        order = ((read.id.encode(), len(read.sequence)) for read in read_sequences(read_files))
        source = OverlapFile(stream, graph, result.scratch, min_overlap, order if read_files else None)
        for names in source.arrivals():
            ledger.record(names)
            progress(f"{graph.reads:,} reads, {graph.stored:,} stored, {graph.components:,} components")

        nodes = graph.node_table()
        otus = number_groups(nodes, nodes["component"], min_reads)
        write_assignments(result.files / "assignments.tsv", ledger, otus, number_groups(nodes, nodes["component"]))
        members = totals(otus, nodes["reads"])
        write_table(
            result.files / "otus.tsv",
            ["otu", "reads", "bases", "abundance", "stored_reads"],
            zip(
                range(1, len(members) + 1),
                members,
                totals(otus, nodes["bases"]),
                (f"{count / graph.reads:.6g}" for count in members),
                totals(otus),
                strict=True,
            ),
        )
        return result.write_summary(
            {
                "format": source.format,
                "reads": graph.reads,
                "unassigned_reads": graph.reads - int(members.sum()),
                "otus": len(members),
                "components": graph.components,
                "stored_reads": graph.stored,
                "peak_stored_reads": graph.peak_stored,
                "overlaps": source.parser.overlaps,
                "overlaps_left_out": source.parser.left_out,
            }
        )
