"""What a stopped run of `resolve` stores: a journal of the reads that changed anything, and the account of all reads.

A run goes on by replaying the journal. Users keep checkpoints, so the keys and the orders of fields in this file must
stay as they are, whatever is renamed or reordered elsewhere.
"""

import json
import zlib
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from porestream.resolve.account.ledger import Fate, Ledger
from porestream.resolve.assembly import Assembly, Statistics
from porestream.resolve.graph.assembly_graph import AssemblyGraph
from porestream.resolve.graph.hits import AlignedRead, Hit
from porestream.runtime.sections import Sections, Write

# The fields that are stored as lists, in their stored order.
_HIT_FIELDS = ("read_start", "read_end", "node", "start", "end", "quality", "error")
_HISTORY_FIELDS = ("reads", "bases", "contigs", "circular", "n50", "n75", "longest", "total_length", "bridges")
_LEDGER_FIELDS = ("reads", "bases", "aligned_bases", "unexplained_bases", "reads_without_bases", "unchecked_reads")


def journal_line(number: int, read: AlignedRead, with_sequence: bool) -> bytes:
    """Return the line of JSON for the stream's read of this number. Only a kept read needs its sequence."""
    hits = [[getattr(hit, field) for field in _HIT_FIELDS] for hit in read.hits]
    sequence = read.sequence.decode() if with_sequence else ""
    return json.dumps([number, [read.name, read.bases, read.length, hits], sequence, read.is_sorted]).encode() + b"\n"


def parse_journal_line(line: bytes) -> tuple[int, AlignedRead]:
    """Return a read's number in the stream, and the read."""
    number, (name, bases, length, stored_hits), sequence, is_sorted = json.loads(line)
    hits = tuple(Hit(**dict(zip(_HIT_FIELDS, values, strict=True))) for values in stored_hits)
    return number, AlignedRead(
        name=name, bases=bases, length=length, hits=hits, sequence=sequence.encode(), is_sorted=is_sorted
    )


def state_of(assembly: Assembly, graph: AssemblyGraph) -> dict[str, Any]:
    """Return, for JSON, what replaying the journal does not bring back, and a checksum of the graph as it was given."""
    return {
        "reads": assembly.resolver.reads,
        "bases": assembly.resolver.bases,
        "counts": assembly.odd_reads,
        "points": [[getattr(row, field) for field in _HISTORY_FIELDS] for row in assembly.history],
        "step": assembly.reads_per_row,
        "graph": _checksum(graph),
        "ledger": {field: getattr(assembly.ledger, field) for field in _LEDGER_FIELDS},
        "sampled_unaligned_bases": assembly.ledger.sample.unaligned_bases,
        "next_judged_at": assembly.next_judged_at,
        "was_judged_complete": assembly.was_judged_complete,
    }


def save_tables(ledger: Ledger, write: Write) -> None:
    for name, table in _tables(ledger).items():
        write(name, table)


def is_of_graph(state: dict[str, Any], graph: AssemblyGraph) -> bool:
    return bool(state["graph"] == _checksum(graph))


def restore(assembly: Assembly, state: dict[str, Any], sections: Sections, folder: Path) -> None:
    """Bring an assembly that has had no reads to where the stored one was. `folder` has the checkpoint's logs."""
    ledger = assembly.ledger
    with (folder / "journal").open("rb") as journal:
        for number, read in map(parse_journal_line, journal):
            assembly.replay(number, read)
            if "ledger" not in state:
                ledger.coverage.add(read)
    if "ledger" in state:
        for field in _LEDGER_FIELDS:
            setattr(ledger, field, state["ledger"][field])
        for name, table in _tables(ledger).items():
            sections.read_into(name, table)
        ledger.sample.unaligned_bases = state["sampled_unaligned_bases"]
        assembly.next_judged_at = state["next_judged_at"]
        assembly.was_judged_complete = state["was_judged_complete"]
    else:
        _estimate_totals(ledger, state["reads"], state["bases"], (folder / "aligned").read_bytes().count(1))
    assembly.resolver.reads = state["reads"]
    assembly.resolver.bases = state["bases"]
    assembly.odd_reads.update(state["counts"])
    assembly.history = [Statistics(**dict(zip(_HISTORY_FIELDS, values, strict=True))) for values in state["points"]]
    assembly.reads_per_row = state["step"]


def _tables(ledger: Ledger) -> dict[str, NDArray[Any]]:
    """Return views of the ledger's tables, by the names of their sections."""
    return {
        "depth_steps": np.frombuffer(ledger.coverage.steps, np.int64),
        "reads_by_length": np.frombuffer(ledger.coverage.reads, np.int64),
        "bases_by_length": np.frombuffer(ledger.coverage.bases, np.int64),
        "reads_by_way": np.frombuffer(ledger.sample.reads_by_way, np.uint32),
    }


def _estimate_totals(ledger: Ledger, reads: int, bases: int, aligned_reads: int) -> None:
    """A checkpoint without a ledger says only which reads had hits. All reads are taken to be equally long."""
    ledger.unchecked_reads = reads
    ledger.reads[Fate.ALIGNED], ledger.reads[Fate.UNALIGNED] = aligned_reads, reads - aligned_reads
    ledger.aligned_bases = ledger.bases[Fate.ALIGNED] = bases * aligned_reads // max(1, reads)
    ledger.unexplained_bases = ledger.bases[Fate.UNALIGNED] = bases - ledger.aligned_bases


def _checksum(graph: AssemblyGraph) -> int:
    """Return the CRC-32 of the forward sequences, and then of the links as text: [{target: overlap, ...}, ...]."""
    return zlib.crc32(repr(graph.links).encode(), zlib.crc32(b"".join(graph.sequences[::2])))
