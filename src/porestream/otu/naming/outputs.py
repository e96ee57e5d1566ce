"""What names add to the results of `otu`: columns of otus.tsv, tables of taxa, keys of the summary."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from porestream.formats.tables import write_table
from porestream.otu.naming.name import Name
from porestream.otu.naming.taxa.counts import TaxonCounts
from porestream.otu.naming.taxa.kraken_report import write_kraken_report, write_sample_reports
from porestream.otu.naming.taxa.tables import write_taxon_table, write_taxonomy
from porestream.otu.outputs.samples import SampleTable

COLUMNS = ("name", "rank", "identity", "lineage", "candidates")
# How the warning about a database of the wrong kind starts.
NO_NAMES = "no OTU has a name, because "


@dataclass(frozen=True)
class NamedOtus:
    """The name of each OTU of `table`. `references` describes the database, and `mismatch` why it is of no use."""

    names: list[Name]
    table: SampleTable
    references: dict[str, Any]
    mismatch: str | None = None

    @cached_property
    def taxa(self) -> TaxonCounts:
        return TaxonCounts(self.names, self.table.reads[1:], self.table.samples, self.table.reads[0])

    @property
    def warnings(self) -> list[str]:
        return [NO_NAMES + self.mismatch] if self.mismatch else []

    def counts(self) -> dict[str, Any]:
        """Return the keys for the summary."""
        return {
            "references": self.references,
            "named_otus": sum(bool(name.rank) for name in self.names),
            "species_otus": sum(name.rank == "species" for name in self.names),
            "named_reads": sum(int(reads.sum()) for reads in self.taxa.taxa.values()),
        }

    def write(self, folder: Path, columns: Sequence[str], otus: Iterable[Mapping[str, object]]) -> None:
        """Write otus.tsv, with the given `columns` of `otus` and their names, and the tables of taxa."""
        # Columns are in the order in which they were added to the file, so that none ever moves.
        header = sorted([*columns, *COLUMNS], key=lambda column: column == "trust")
        rows = (
            {**otu, **dict(zip(COLUMNS, _cells(name), strict=True))} for otu, name in zip(otus, self.names, strict=True)
        )
        write_table(folder / "otus.tsv", header, ([row[column] for column in header] for row in rows))
        write_taxonomy(folder / "taxonomy.tsv", self.names)
        write_taxon_table(folder / "taxon_table.tsv", self.taxa)
        write_kraken_report(folder / "kraken_report.txt", self.taxa)
        if len(self.table.samples) > 1:
            write_sample_reports(folder / "kraken_reports", self.taxa)


def _cells(name: Name) -> tuple[object, ...]:
    candidates = "; ".join(f"{candidate.name} ({candidate.identity:.4f})" for candidate in name.candidates)
    identity = None if name.identity is None else round(name.identity, 4)
    return name.name, name.rank, identity, name.lineage, candidates
