"""Tables 1 to 3, the junctions, Fig 2 and 4, from the methods' results in the folders SAMPLE/METHOD."""

import json
import tempfile
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path
from typing import Any

import pandas as pd

from porestream.resolve import picture
from porestream.resolve.assembly import Assembly
from porestream.resolve.graph.assembly_graph import load_graph
from porestream.resolve.resolver import Resolver
from porestream.resolve.settings import Settings
from porestream.runtime.sources import load_genomes
from porestream.study.data.truth import read_truth
from porestream.study.harness.tables import load_table, save_by_dataset, save_table
from porestream.study.papers.npgraph.evaluation import Evaluation, evaluate
from porestream.study.papers.npgraph.junctions import count_spanning_reads, find_junctions, limit_by_replicon

Row = dict[str, Any]

METHODS = {
    "graph": "short reads alone",
    "hybridspades": "hybridSPAdes",
    "unicycler": "Unicycler",
    "greedy": "greedy scaffolder",
    "votes": "resolve, paths by vote",
    "alignment": "porestream resolve",
    "minimap2": "minimap2 alone",
}


def _evaluated(folder: str | Path, genomes: str) -> Evaluation:
    path = Path(folder, "assembly.fasta")
    return evaluate(load_genomes(path) if path.stat().st_size else [], load_genomes(genomes))


def _of_sample(folders: list[str], sample: str) -> dict[str, Path]:
    """Return one sample's folders, by method."""
    return {Path(folder).name: Path(folder) for folder in folders if Path(folder).parent.name == sample}


def table1(
    folders: list[str], genomes: list[str], table: str, labels: dict[str, str], why_not: dict[str, dict[str, str]]
) -> None:
    """Write a row for each sample and method: the assembly's size, contiguity and faults, and what it cost."""

    def rows(sample: str, references: str) -> Iterator[Row]:
        own = _of_sample(folders, sample)
        graph = json.loads((own["graph"] / "costs.json").read_text())
        for method, name in METHODS.items():
            if method in own:
                spent = {} if method == "graph" else json.loads((own[method] / "costs.json").read_text())
                scores = {} if method == "minimap2" else _evaluated(own[method], references).summary()
                before = (
                    {} if method in ("hybridspades", "minimap2") else {"graph_cpu_seconds": graph.get("cpu_seconds")}
                )
                yield {"method": name, **scores, **before, **{key: spent[key] for key in spent if key != "finished"}}
            else:
                yield {"method": name, "not_run": why_not[sample][method]}

    save_by_dataset(map(rows, labels, genomes), table, labels)


def table2(folders: list[str], genomes: list[str], table: str, labels: dict[str, str]) -> None:
    """Write a row for each replicon and method: its contigs, and whether they are one circle."""

    def rows(sample: str, references: str) -> Iterator[Row]:
        for method, folder in _of_sample(folders, sample).items():
            result = _evaluated(folder, references)
            for number, replicon in enumerate(result.references):
                contigs = result.contigs_of(number)
                yield {
                    "replicon": replicon.name,
                    "true_length": len(replicon.sequence),
                    "method": METHODS[method],
                    "length": sum(len(contig.sequence) for contig in contigs),
                    "contigs": len(contigs),
                    "circular": len(contigs) == 1 and contigs[0].circular,
                    "covered": result.covered(number) / len(replicon.sequence),
                }

    save_by_dataset(map(rows, labels, genomes), table, labels)


def junctions(folders: list[str], genomes: list[str], truths: list[str], table: str, labels: dict[str, str]) -> None:
    """Write a row for each replicon and method: the junctions that two reads span, and those that it has joined."""

    def rows(sample: str, references: str, truth: str) -> Iterator[Row]:
        own, replicons = _of_sample(folders, sample), load_genomes(references)
        found = find_junctions(load_graph(own.pop("graph") / "graph.gfa").sequences[::2], replicons)
        spanning = count_spanning_reads(found, read_truth(truth), replicons)
        for method, folder in own.items():
            for row in limit_by_replicon(found, spanning, _evaluated(folder, references)):
                yield {"method": METHODS[method], **row}

    save_by_dataset(map(rows, labels, genomes, truths), table, labels)


def dots(folders: list[str], genomes: list[str], table: str, labels: dict[str, str]) -> None:
    """Write each aligned block, on axes along which the contigs and the replicons lie end to end."""

    def rows(folder: str, references: str) -> Iterator[Row]:
        result = _evaluated(folder, references)
        sizes = [len(replicon.sequence) for replicon in result.references]
        lengths = [len(contig.sequence) for contig in result.contigs]
        yield from ({"kind": "replicon", "x0": sum(sizes[:at]), "x1": sum(sizes[: at + 1])} for at in range(len(sizes)))
        for block in (block for run in result.runs for block in run):
            size, x, y = sizes[block.replicon], sum(sizes[: block.replicon]), sum(lengths[: block.contig])
            # A block across the origin is drawn in two parts.
            low, high = sorted((block.ref_start, block.ref_end))
            for start, end, shift in ((low, min(high, size), 0), (max(low, size), high, size)):
                if start < end:
                    on_contig = [
                        block.start
                        + (at - block.ref_start) * (block.end - block.start) // (block.ref_end - block.ref_start)
                        for at in (start, end)
                    ]
                    yield {
                        "kind": "block",
                        "x0": x + start - shift,
                        "x1": x + end - shift,
                        "y0": y + on_contig[0],
                        "y1": y + on_contig[1],
                    }

    save_by_dataset(map(rows, folders, genomes), table, labels)


def fig2(folders: list[str], genomes: list[str], table: str, labels: dict[str, str]) -> None:
    """Write N50 against the reads so far, for each sample and method."""

    def rows(sample: str, references: str) -> Iterator[Row]:
        size = sum(len(replicon.sequence) for replicon in load_genomes(references))
        for method, folder in _of_sample(folders, sample).items():
            for point in load_table(folder / "progress.tsv").itertuples():
                yield {"method": METHODS[method], "reads": point.reads, "depth": point.bases / size, "n50": point.n50}

    save_by_dataset(map(rows, labels, genomes), table, labels)


def fig4(graph: str, resolved: str, genomes: str, table: str, label: str) -> None:
    """Write the points of the lines that show the graph, before and after the long reads."""
    rows, replicons = [], load_genomes(genomes)
    for stage, path in (("before", Path(graph, "graph.gfa")), ("after", Path(resolved, "assembly.gfa"))):
        loaded = load_graph(path)
        sizes = {"segments": len(loaded), "links": sum(1 for _ in loaded.each_link())}
        with tempfile.TemporaryDirectory() as scratch:
            resolver = Resolver(loaded, Settings(), None, Path(scratch))
            with closing(resolver.kept):
                strokes = picture.draw(Assembly(resolver))
        for stroke in strokes:
            rows += [
                {
                    "stage": stage,
                    **sizes,
                    "piece": stroke.name,
                    "bin": stroke.bin,
                    "circular": stroke.circular,
                    "x": x,
                    "y": y,
                }
                for x, y in stroke.points
            ]
    save_table(pd.DataFrame(rows).assign(circular_replicons=sum(one.circular for one in replicons)), table, label)


def table3(
    folders: list[str], genomes: list[str], table: str, labels: dict[str, str], is_even: dict[str, bool]
) -> None:
    """Write a row for each species of a community: its NGA50 before and after the long reads."""

    def rows(sample: str, references: str) -> Iterator[Row]:
        own = _of_sample(folders, sample)
        before, after = (_evaluated(own[method], references) for method in ("graph", "alignment"))
        for species in dict.fromkeys(replicon.species for replicon in before.references):
            yield {
                "is_even": is_even[sample],
                "species": species,
                "before": before.nga50(species),
                "after": after.nga50(species),
                "misassemblies_before": len(before.misassemblies),
                "misassemblies_after": len(after.misassemblies),
            }

    save_by_dataset(map(rows, labels, genomes), table, labels)
