"""An assembly graph. A node is a segment on one strand: twice its number, plus 1 for the reverse complement."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

from porestream.formats.genomes import reverse_complement
from porestream.formats.graph_files import read_graph
from porestream.formats.streams import StrPath

# Nodes of which each is linked to the next.
NodePath = tuple[int, ...]


class AssemblyGraph:
    """Segments on both strands, and the links between them. Its length is the number of segments."""

    def __init__(self) -> None:
        self.names: list[str] = []  # by segment
        self.depths: list[float] = []  # by segment; 0 is unknown
        self.sequences: list[bytes] = []  # by node
        self.links: list[dict[int, int]] = []  # by node: each node that can follow it, and their overlap
        self.node_named: dict[str, int] = {}
        self.is_from_contigs = False  # whether its file was plain FASTA, which has no links

    def __len__(self) -> int:
        return len(self.names)

    def __deepcopy__(self, memo: object) -> "AssemblyGraph":
        """A graph does not change once it is built, so copies of an assembly share it."""
        return self

    def add_segment(self, name: str, sequence: bytes, depth: float, other_strand: bytes | None = None) -> int:
        """Return the node of the new segment's forward strand. Giving the `other_strand` saves a copy of it."""
        node = self.node_named[name] = len(self.sequences)
        self.names.append(name)
        self.depths.append(depth)
        self.sequences += [sequence, other_strand or reverse_complement(sequence)]
        self.links += [{}, {}]
        return node

    def add_link(self, source: int, target: int, overlap: int) -> None:
        """Link two nodes, and their other strands the other way round."""
        self.links[source][target] = self.links[target ^ 1][source ^ 1] = overlap

    def length(self, node: int) -> int:
        return len(self.sequences[node])

    def segment_length(self, segment: int) -> int:
        return len(self.sequences[2 * segment])

    def longest_overlap(self, node: int) -> int:
        """Return the most bases that a node shares with one that can follow it."""
        return max(self.links[node].values(), default=0)

    def label(self, node: int) -> str:
        """Return the segment's name, followed by + or - for the strand."""
        return self.names[node >> 1] + "+-"[node & 1]

    def each_link(self) -> Iterator[tuple[int, int, int]]:
        """Yield source, target and overlap, for one strand of each link."""
        for source, targets in enumerate(self.links):
            yield from ((source, target, overlap) for target, overlap in targets.items() if source <= target ^ 1)

    def between(self, path: Sequence[int]) -> int:
        """Return the bases between a path's first node and its last: negative if they overlap."""
        return sum(map(self.length, path[1:-1])) - sum(self.links[one][other] for one, other in pairwise(path))

    def spell_after_first(self, path: Iterable[int]) -> bytes:
        """Return the bases that a path adds to those of its first node."""
        return b"".join(self.sequences[other][self.links[one][other] :] for one, other in pairwise(path))

    def components(self) -> list[list[int]]:
        """Return the segments of each connected component."""
        seen, found = [False] * len(self), []
        for first in range(len(self)):
            if not seen[first]:
                seen[first], members = True, [first]
                for segment in members:
                    for node in (*self.links[2 * segment], *self.links[2 * segment + 1]):
                        if not seen[node >> 1]:
                            seen[node >> 1] = True
                            members.append(node >> 1)
                found.append(members)
        return found


def load_graph(path: StrPath) -> AssemblyGraph:
    """Return the graph in a GFA, FASTG or LastGraph file, or the contigs in a FASTA file."""
    content, graph = read_graph(path), AssemblyGraph()
    for segment in content.segments:
        graph.add_segment(segment.name, segment.sequence, segment.depth)
    for link in content.links:
        graph.add_link(link.source, link.target, link.overlap)
    graph.node_named, graph.is_from_contigs = content.node_named, content.is_from_contigs
    return graph
