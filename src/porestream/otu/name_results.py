"""`porestream name`: name the OTUs of a finished run from its files, and update its tables and report."""

import csv
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from porestream.errors import PorestreamError
from porestream.formats.streams import StrPath
from porestream.otu import report
from porestream.otu.naming.outputs import COLUMNS, NO_NAMES, NamedOtus
from porestream.otu.naming.references import open_references
from porestream.otu.outputs.samples import SampleTable
from porestream.runtime.output_folder import amending
from porestream.runtime.progress import Progress, no_progress
from porestream.runtime.sources import read_sequences


def name_results(results: StrPath, references: StrPath, *, progress: Progress = no_progress) -> dict[str, Any]:
    """Give the OTUs in the folder `results` the names that `otu --references` would have, and return the summary.

    Earlier names are replaced. If anything fails, the folder stays as it was.
    """
    folder = Path(results)
    with amending(folder, "otu") as (files, summary), open_references(references) as database:
        kind = summary.get("kind", "genome")
        database.require(kind)
        try:
            columns, otus = _read_otus(folder / "otus.tsv", summary["otus"])
            table = _read_samples(folder, summary, [int(otu["reads"]) for otu in otus])
            if kind == "amplicon":
                consensus = {read.id: read.sequence for read in read_sequences(folder / "otus.fasta")} if otus else {}
                names = database.name_amplicons([consensus[otu["otu"]] for otu in otus])
            else:
                stored = [int(otu["stored_reads"]) for otu in otus]
                names = database.name_genomes(_stored_reads(folder / "backbone.fasta", stored, progress), len(otus))
            named = NamedOtus(names, table, database.description)
            page = report.with_names((folder / "report.html").read_text("utf-8"), summary, otus, named)
        except FileNotFoundError as error:
            raise PorestreamError(f"{error.filename}: is missing; copy the whole folder of results") from None
        except (LookupError, ValueError, TypeError, csv.Error):
            raise PorestreamError(
                f"{folder}: its files are not as `porestream otu` wrote them; copy the folder again, or repeat the run"
            ) from None
        named.write(files, columns, otus)
        (files / "report.html").write_bytes(page.encode(errors="backslashreplace"))
        summary |= named.counts()
        if "warnings" in summary:
            summary["warnings"] = [line for line in summary["warnings"] if not line.startswith(NO_NAMES)]
    return summary


def _read_table(path: Path) -> list[list[str]]:
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.reader(file, delimiter="\t"))


def _read_otus(path: Path, count: int) -> tuple[list[str], list[dict[str, str]]]:
    """Return the columns of otus.tsv but for those of earlier names, and its rows."""
    header, *rows = _read_table(path)
    otus = [dict(zip(header, row, strict=True)) for row in rows]
    if [int(otu["otu"]) for otu in otus] != list(range(1, count + 1)):
        raise ValueError(path)
    return [column for column in header if column not in COLUMNS], otus


def _read_samples(folder: Path, summary: dict[str, Any], reads_of_otus: list[int]) -> SampleTable:
    """Return the reads by OTU and sample. Release 0.1.0 has them in barcodes.tsv, or else one sample."""
    if "otu_table.tsv" in summary["files"]:
        (_, *samples), *rows = _read_table(folder / "otu_table.tsv")
        reads = np.array([row[1:] for row in rows], np.int64).reshape(len(reads_of_otus), len(samples))
        totals = np.array([row[1] for row in _read_table(folder / "diversity.tsv")[1:]], np.int64)
        return SampleTable(samples, np.vstack([totals - reads.sum(axis=0), reads]))
    if "barcodes.tsv" not in summary["files"]:
        return SampleTable(["all"], np.array([[summary["unassigned_reads"], *reads_of_otus]]).T)
    rows = _read_table(folder / "barcodes.tsv")[1:]
    column_of = {barcode: column for column, barcode in enumerate(dict.fromkeys(row[0] for row in rows))}
    reads = np.zeros((1 + len(reads_of_otus), len(column_of)), np.int64)
    for barcode, otu, count, *_ in rows:
        reads[int(otu), column_of[barcode]] = int(count)
    return SampleTable([barcode or "none" for barcode in column_of], reads)


def _stored_reads(path: Path, expected: list[int], progress: Progress) -> Iterator[tuple[int, bytes]]:
    """Yield the OTU and bases of each read of backbone.fasta, and check that each OTU has the `expected` number."""
    counts, latest = [0] * len(expected), 0
    for read in read_sequences(path) if expected else ():
        otu = int(read.header.rpartition("otu=")[2])
        if not otu:
            break
        if otu < latest:
            raise ValueError(path)
        if otu > latest:
            progress(f"OTU {otu:,} of {len(expected):,}")
        counts[otu - 1], latest = counts[otu - 1] + 1, otu
        yield otu, read.sequence
    if counts != expected:
        raise ValueError(path)
