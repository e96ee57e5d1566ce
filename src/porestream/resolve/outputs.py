"""The contents of assembly.fasta, assembly.gfa, bridges.tsv, barcodes.tsv and summary.json."""

from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

from porestream.formats.read_writer import write_reads
from porestream.resolve.account.ledger import Ledger
from porestream.resolve.account.messages import why_incomplete
from porestream.resolve.account.open_ends import Advice
from porestream.resolve.account.verdict import Verdict
from porestream.resolve.assembly import Assembly

_BASES_PER_LINE = 80


class BridgeRow(NamedTuple):
    """A row of bridges.tsv."""

    contig: int
    source: str
    target: str
    reads: int
    length: int
    kind: str
    made_at_read: int
    path: str


class BarcodeRow(NamedTuple):
    """A row of barcodes.tsv."""

    barcode: str
    reads: int
    aligned_reads: int


def fasta_lines(assembly: Assembly) -> Iterator[bytes]:
    """Yield the lines of assembly.fasta."""
    for contig in assembly.contigs():
        sequence, circular = contig.sequence, "true" if contig.circular else "false"
        yield f">{contig.name} length={len(sequence)} depth={contig.depth:.2f} circular={circular}\n".encode()
        for start in range(0, len(sequence), _BASES_PER_LINE):
            yield sequence[start : start + _BASES_PER_LINE] + b"\n"


def gfa_lines(assembly: Assembly) -> Iterator[bytes]:
    """Yield the lines of assembly.gfa: the contigs under their names, what may lie between them, and the links."""
    reduced = assembly.reduced()
    paths = reduced.shown_paths()
    yield b"H\tVN:Z:1.0\n"
    for number, path in enumerate(paths, 1):
        yield b"S\t%d\t%b\tLN:i:%d\tDP:f:%.3f\n" % (number, reduced.spell(path) or b"*", path.length, path.depth)
    for source, target, overlap in reduced.links_among(paths):
        yield f"L\t{_name_and_strand(source)}\t{_name_and_strand(target)}\t{overlap}M\n".encode()


def _name_and_strand(node: int) -> str:
    return f"{node // 2 + 1}\t{'-' if node & 1 else '+'}"


def bridge_rows(assembly: Assembly) -> Iterator[BridgeRow]:
    """Yield a row for each bridge, in the order of the contigs and along each."""
    graph, reduced = assembly.resolver.graph, assembly.reduced()
    for number, path in enumerate(reduced.paths, 1):
        for source, bridge in reduced.bridges_of(path):
            target = bridge.target if source == bridge.source else bridge.source ^ 1
            inner = bridge.inner if source == bridge.source else [node ^ 1 for node in reversed(bridge.inner)]
            yield BridgeRow(
                contig=number,
                source=graph.label(source),
                target=graph.label(target),
                reads=bridge.support,
                length=bridge.gap,
                kind=bridge.kind,
                made_at_read=bridge.made_at_read,
                path=",".join(map(graph.label, (source, *inner, target))),
            )


def account_summary(verdict: Verdict) -> dict[str, Any]:
    """Return what the summary says about the reads' and segments' fates, and about what the assembly lacks."""
    totals, advice = verdict.totals, Counter(end.advice for end in verdict.open_ends)
    return {
        "why_incomplete": why_incomplete(verdict),
        "aligned_reads": totals.aligned_reads,
        "aligned_bases": totals.aligned_bases,
        "aligned_read_share": round(totals.aligned_read_share, 4),
        "aligned_base_share": round(totals.aligned_base_share, 4),
        "unexplained_reads": totals.unexplained_reads,
        "reads_by_fate": totals.reads,
        "open_ends": len(verdict.open_ends),
        "open_ends_by_advice": {str(one): advice[one] for one in Advice},
        "left_over_segments": [row.segment for row in verdict.left_over],
        "missing_sequences": [body._asdict() for body in verdict.bodies],
        "contradictions": [one._asdict() for one in verdict.contradictions],
    }


def write_unexplained(ledger: Ledger, folder: Path) -> None:
    """Write unexplained.fastq.gz, or unexplained.fasta.gz if any of the reads has no qualities."""
    ending = "fastq" if all(read.qualities for read in ledger.unexplained_reads()) else "fasta"
    write_reads(folder / f"unexplained.{ending}.gz", ledger.unexplained_reads())


def barcode_rows(barcodes: Iterable[str], is_aligned: bytes) -> list[BarcodeRow]:
    """Return a row for each barcode, given each read's barcode and a byte that is 1 if the read has hits."""
    counts = Counter(zip(barcodes, is_aligned, strict=True))
    return [
        BarcodeRow(barcode, reads=counts[barcode, 0] + counts[barcode, 1], aligned_reads=counts[barcode, 1])
        for barcode in sorted({barcode for barcode, _ in counts})
    ]
