"""From the reads that join two anchors to the sequence between them: a path of the graph, or else a consensus."""

from dataclasses import replace
from hashlib import blake2b
from statistics import median
from typing import Self

from porestream.resolve import thresholds
from porestream.resolve.graph.aligner import Aligner
from porestream.resolve.graph.assembly_graph import AssemblyGraph, NodePath
from porestream.resolve.graph.kept_reads import KeptReads
from porestream.resolve.npgraph.consensus import consensus
from porestream.resolve.npgraph.flanks import FlankedGap, find_flank, flank_gap, with_sequences
from porestream.resolve.npgraph.multiplicities import Multiplicities
from porestream.resolve.npgraph.paths import PathFinder
from porestream.resolve.npgraph.placement import Departure
from porestream.resolve.npgraph.scaffolds import Bridge, BridgeKind, Scaffolds
from porestream.resolve.npgraph.steps import Step, steps_between
from porestream.resolve.npgraph.support import ReadSupport
from porestream.resolve.refine.graph_bases import with_graph_bases
from porestream.resolve.refine.molecules import reads_by_molecule
from porestream.resolve.refine.path_choice import PathChooser
from porestream.resolve.thresholds import FLANK_LENGTH

# A few megabytes, and more than the dead ends of an isolate's graph.
_REMEMBERED_DRAFTS = 500


class _Drafts:
    """Makes each consensus once. The last pass may run again and again, on copies of the resolver that share this."""

    def __init__(self, graph: AssemblyGraph, aligner: Aligner) -> None:
        self._graph, self._aligner = graph, aligner
        self._made: dict[bytes, tuple[bytes, list[int]]] = {}  # by a digest of the reads, the oldest first

    def __deepcopy__(self, memo: object) -> Self:
        return self

    def of(self, stretches: list[bytes], from_source: list[bytes], from_target: list[bytes]) -> tuple[bytes, list[int]]:
        """Return the consensus with the graph's bases put in, and the nodes that it has."""
        key = blake2b(b"/".join(b",".join(reads) for reads in (stretches, from_source, from_target))).digest()
        draft = self._made.pop(key, None)
        if draft is None:
            draft = with_graph_bases(consensus(stretches, from_source, from_target), self._graph, self._aligner)
        self._made[key] = draft
        if len(self._made) > _REMEMBERED_DRAFTS:
            del self._made[next(iter(self._made))]
        return draft


class BridgeBuilder:
    """Builds bridges, which its caller then joins. Unless `by_alignment`, the paper's vote chooses the path."""

    def __init__(
        self,
        graph: AssemblyGraph,
        multiplicities: Multiplicities,
        scaffolds: Scaffolds,
        support: ReadSupport,
        kept: KeptReads,
        aligner: Aligner,
        chooser: PathChooser,
        *,
        by_alignment: bool,
    ) -> None:
        self._graph, self._multiplicities, self._scaffolds = graph, multiplicities, scaffolds
        self._support, self._kept, self._drafts = support, kept, _Drafts(graph, aligner)
        self._by_alignment, self._chooser = by_alignment, chooser

    def build(self, group: list[Departure], *, must_decide: bool, allow_consensus: bool = False) -> Bridge | None:
        """Return the bridge for a group of reads that join the same two ends, or None if it cannot be built yet.

        Unless it `must_decide`, it waits for more reads while paths of different lengths fit about equally well.
        """
        group = sorted(group, key=lambda one: (one.crossing.error, one.crossing.read))
        source, target, distance = group[0].end, group[0].target, median(departure.gap for departure in group)
        gap = flank_gap(self._graph, self._scaffolds, self._kept, group)
        by_alignment = self._by_alignment and bool(gap.stretches)

        budget = thresholds.SEARCH_BUDGET if by_alignment else thresholds.SEARCH_BUDGET_FOR_VOTES
        finder = PathFinder(self._graph, self._multiplicities, self._scaffolds.depth(source, target), budget)
        steps = steps_between(self._graph, group[: thresholds.MAX_VOTING_READS])
        first, last = Step(source, offset=-self._graph.length(source), score=0), Step(target, offset=distance, score=0)
        candidates = finder.binary_bridging([first, *steps, last])

        if by_alignment:
            # Steps narrow the search, and a false one hides the right path.
            choice = self._chooser.choose(gap, candidates, is_exhaustive=finder.is_exhaustive and not steps)
            if choice and choice.fits:
                return self.along(choice.path) if choice.is_settled or must_decide else None
        elif candidates:
            return self.along(candidates[0])

        if not (allow_consensus and gap.has_room(self._scaffolds)):
            return None
        if gap.stretches:
            own = _of_one_molecule(gap)
            return self._by_consensus(own) if own else None
        return None if self._kept.have_sequences else self._of_unknown_bases(gap, distance)

    def along(self, path: NodePath, kind: BridgeKind = "path") -> Bridge:
        """Return the bridge that follows a path from one anchor to another."""
        return Bridge(
            source=path[0],
            target=path[-1],
            kind=kind,
            source_trim=0,
            fill=self._graph.spell_after_first(path[:-1]),
            target_trim=self._graph.links[path[-2]][path[-1]],
            depth=self._scaffolds.depth(path[0], path[-1]),
            inner=path[1:-1],
        )

    def _by_consensus(self, gap: FlankedGap) -> Bridge | None:
        """Return the bridge across a dead end, or None if the reads' consensus lacks a flank."""
        limit = thresholds.MAX_CONSENSUS_READS - len(gap.stretches)
        from_source, from_target = self._partial_reads(gap, limit), self._partial_reads(gap.other_strand(), limit)
        draft, nodes = self._drafts.of(gap.stretches, from_source, from_target)
        first = find_flank(gap.source_flank, draft, 0, FLANK_LENGTH)
        last = find_flank(gap.target_flank, draft, len(draft) - len(gap.target_flank), FLANK_LENGTH)
        if not (first and last):
            return None
        fill_start, fill_end = first[1], last[0]
        flank_overlap = max(0, fill_start - fill_end)
        return Bridge(
            source=gap.source,
            target=gap.target,
            kind="consensus",
            source_trim=gap.source_trim,
            fill=draft[fill_start:fill_end],
            target_trim=gap.target_trim + flank_overlap,
            depth=self._scaffolds.depth(gap.source, gap.target),
            inner=tuple(node for node in nodes if node not in (gap.source, gap.target)),
        )

    def _partial_reads(self, gap: FlankedGap, limit: int) -> list[bytes]:
        """Return up to `limit` reads that go into a gap from its source and stop there, the furthest first."""
        crossings = [departure.crossing for departure in self._support.without_target(gap.source)[:limit]]
        return gap.partial_stretches(with_sequences(self._kept, crossings))

    def _of_unknown_bases(self, gap: FlankedGap, distance: float) -> Bridge:
        """Return a bridge of Ns, for alignments that came without their reads and give only the distance."""
        return Bridge(
            source=gap.source,
            target=gap.target,
            kind="gap",
            source_trim=gap.source_trim,
            fill=b"N" * max(1, round(distance) + gap.source_trim + gap.target_trim),
            target_trim=gap.target_trim,
            depth=self._scaffolds.depth(gap.source, gap.target),
        )


def _of_one_molecule(gap: FlankedGap) -> FlankedGap | None:
    """Return the gap with the reads of its main molecule alone, or None if none has clearly the most."""
    main, *others = reads_by_molecule(gap)
    # A read that is like no other may only have a poor stretch.
    against = max((len(other) for other in others if len(other) > 1 or len(main) == 1), default=0)
    if len(main) <= thresholds.READS_PER_CONFLICT * against:
        return None
    return replace(gap, stretches=[gap.stretches[at] for at in main], crossings=[gap.crossings[at] for at in main])
