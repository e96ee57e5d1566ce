"""Judge an assembly against its references, by QUAST's definitions and with circles as circles."""

import re
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, NamedTuple

import mappy

from porestream.formats.genomes import Replicon, write_genome
from porestream.resolve.assembly import Contig
from porestream.resolve.npgraph.contigs import n50

# Neighbouring parts of a contig that are further off than this are a misassembly.
_EXTENSIVE = 1000
# QUAST's default. Shorter contigs are left out, and so are shorter blocks, which may be any copy of a small repeat.
_SHORTEST_CONTIG = 500
_SHORTEST_BLOCK = 500
# An alignment with this many matches is longer than repeats are, and so in its right place.
_SURE_ALIGNMENT = 50_000
# A circle's start is repeated at its end, so that alignments run on across the origin.
_WRAPPED = 500_000


class Block(NamedTuple):
    """An alignment without a long indel. `ref_start` is where it starts along the contig, and may exceed `ref_end`."""

    contig: int
    start: int
    end: int
    replicon: int
    ref_start: int
    ref_end: int
    errors: int = 0

    @property
    def strand(self) -> int:
        return 1 if self.ref_end > self.ref_start else -1


@dataclass
class Evaluation:
    """`runs` are the contigs' aligned stretches, broken at each misassembly."""

    contigs: list[Replicon | Contig]
    references: Sequence[Replicon]
    runs: list[list[Block]]
    misassemblies: list[tuple[Block, Block]]

    def summary(self) -> dict[str, Any]:
        """Return the columns of Table 1."""
        lengths = [len(contig.sequence) for contig in self.contigs]
        blocks = [block for run in self.runs for block in run]
        aligned = sum(block.end - block.start for block in blocks)
        return {
            "size": sum(lengths),
            "contigs": len(lengths),
            "circular": sum(contig.circular for contig in self.contigs),
            "n50": n50(lengths, sum(lengths)),
            "nga50": self.nga50(),
            "misassemblies": len(self.misassemblies),
            "errors_per_100kb": 1e5 * sum(block.errors for block in blocks) / max(1, aligned),
            "genome_fraction": sum(map(self.covered, range(len(self.references)))) / self._size(None),
        }

    def _size(self, species: str | None) -> int:
        return sum(len(one.sequence) for one in self.references if species in (None, one.species))

    def nga50(self, species: str | None = None) -> int:
        """Return N50 of the runs, taken of the references' length: for one species, or for all."""
        own = (run for run in self.runs if species in (None, self.references[run[0].replicon].species))
        return n50((sum(block.end - block.start for block in run) for run in own), self._size(species))

    def covered(self, replicon: int) -> int:
        """Return how many of a reference's bases some block covers."""
        size = len(self.references[replicon].sequence)
        intervals = []
        for block in (block for run in self.runs for block in run if block.replicon == replicon):
            low, high = sorted((block.ref_start, block.ref_end))
            start, end = low % size, low % size + high - low
            intervals += [(start, min(end, size)), (0, min(max(0, end - size), size))]
        total = reached = 0
        for start, end in sorted(intervals):
            total, reached = total + max(0, end - max(start, reached)), max(reached, end)
        return total

    def contigs_of(self, replicon: int) -> list[Replicon | Contig]:
        """Return the contigs that lie mostly on a reference."""
        shares = [0] * len(self.contigs)
        for block in (block for run in self.runs for block in run if block.replicon == replicon):
            shares[block.contig] += block.end - block.start
        return [contig for contig, share in zip(self.contigs, shares, strict=True) if 2 * share > len(contig.sequence)]


def index_of_references(references: Sequence[Replicon]) -> Any:
    """Return minimap2's index of the references, which it names by their numbers."""
    wrapped = [
        replace(
            one, name=str(number), sequence=one.sequence + one.sequence[:_WRAPPED] if one.circular else one.sequence
        )
        for number, one in enumerate(references)
    ]
    with tempfile.TemporaryDirectory() as scratch:
        write_genome(Path(scratch, "references.fasta"), wrapped)
        return mappy.Aligner(str(Path(scratch, "references.fasta")), preset="asm20", best_n=3, n_threads=1)


def evaluate(contigs: Iterable[Replicon | Contig], references: Sequence[Replicon]) -> Evaluation:
    """Align the contigs to the references, and return their runs and misassemblies.

    Contigs under 500 bases are left out. A substitution is one error, and so is an indel of up to 1 kb.
    """
    aligner = index_of_references(references)
    result = Evaluation([one for one in contigs if len(one.sequence) >= _SHORTEST_CONTIG], references, [], [])
    for number, contig in enumerate(result.contigs):
        _add_runs(result, _without_overlaps(list(_align(aligner, number, contig.sequence))), contig)
    return result


def _align(aligner: Any, contig: int, sequence: bytes) -> Iterator[Block]:
    """Yield a contig's blocks: those of its long alignments, or else of the best, and then those of what is left.

    A long alignment can hide another as secondary, and leave its repeats to their other copies.
    """
    waiting = [(0, len(sequence))]
    while waiting:
        start, end = waiting.pop()
        found = [one for one in aligner.map(sequence[start:end], cs=True) if one.is_primary]
        least = min(_SURE_ALIGNMENT, max((one.mlen for one in found), default=0))
        blocks = _without_overlaps(
            [block for one in found if one.mlen >= least for block in _blocks(contig, one, start)]
        )
        yield from blocks
        edges = [start, *(edge for block in blocks for edge in (block.start, block.end)), end]
        waiting += [
            gap for gap in zip(edges[::2], edges[1::2], strict=True) if blocks and gap[1] - gap[0] >= _SHORTEST_BLOCK
        ]


def _blocks(contig: int, alignment: Any, offset: int) -> Iterator[Block]:
    """Yield the parts of a mappy alignment between its long indels. It is of the contig from `offset` on."""
    strand, replicon = alignment.strand, int(alignment.ctg)
    on_contig = first = offset + (alignment.q_st if strand > 0 else alignment.q_en)
    on_reference = first_on_reference = alignment.r_st
    errors = 0
    # The cs tag has : for a run of matches, * for a substitution, + for an insertion and - for a deletion.
    for kind, text in [*re.findall(r"([:*+-])(\d+|[a-z]+)", alignment.cs), ("end", "")]:
        if kind == ":":
            size = int(text)
        elif kind == "*":
            size = 1
        else:
            size = len(text)
        is_break = kind == "end" or (kind in ("+", "-") and size > _EXTENSIVE)
        if is_break and on_reference > first_on_reference:
            if strand > 0:
                yield Block(contig, first, on_contig, replicon, first_on_reference, on_reference, errors)
            else:
                yield Block(contig, on_contig, first, replicon, on_reference, first_on_reference, errors)
        if kind != "-":
            on_contig += strand * size
        if kind != "+":
            on_reference += size
        if kind != ":":
            errors += 1
        if is_break:
            first, first_on_reference, errors = on_contig, on_reference, 0


def _without_overlaps(blocks: list[Block]) -> list[Block]:
    """Return the blocks in order, trimmed so that the longer of two keeps the bases of a contig that both claim."""
    kept: list[Block] = []
    for block in sorted(blocks, key=lambda one: one.start - one.end):
        start, end = block.start, block.end
        for other in kept:
            start = other.end if other.start <= start < other.end else start
            end = other.start if other.start < end <= other.end else end
        if end - start >= _SHORTEST_BLOCK or (end > start and not kept):
            moved = (
                block.ref_start + block.strand * (start - block.start),
                block.ref_end - block.strand * (block.end - end),
            )
            errors = round(block.errors * (end - start) / (block.end - block.start))
            kept.append(Block(block.contig, start, end, block.replicon, *moved, errors))
    return sorted(kept)


def _add_runs(result: Evaluation, blocks: list[Block], contig: Replicon | Contig) -> None:
    """Add a contig's blocks to the result as runs, with a misassembly between each two."""

    def agree(one: Block, other: Block, on_contig: int) -> bool:
        reference = result.references[one.replicon]
        drift, size = one.strand * (other.ref_start - one.ref_end) - on_contig, len(reference.sequence)
        if reference.circular:
            drift -= round(drift / size) * size
        return (one.replicon, one.strand) == (other.replicon, other.strand) and abs(drift) <= _EXTENSIVE

    runs: list[list[Block]] = []
    for block in blocks:
        if runs and agree(runs[-1][-1], block, block.start - runs[-1][-1].end):
            runs[-1].append(block)
        else:
            if runs:
                result.misassemblies.append((runs[-1][-1], block))
            runs.append([block])
    if contig.circular and blocks:
        if not agree(blocks[-1], blocks[0], len(contig.sequence) - blocks[-1].end + blocks[0].start):
            result.misassemblies.append((blocks[-1], blocks[0]))
        elif len(runs) > 1:
            last = runs.pop()
            runs[0] = last + runs[0]
    result.runs += runs
