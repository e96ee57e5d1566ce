"""Small graphs whose genomes are known: a genome is a string of segment names, lower case for the other strand."""

import random
from collections import Counter
from itertools import pairwise

from kmer_oracles import random_bases, reverse_complement

from porestream import AssemblyStream, Replicon, read_profile, simulate_long_reads
from porestream.formats.read_writer import write_reads
from porestream.resolve.graph.assembly_graph import AssemblyGraph


class Toy:
    """`circles` maps each genome to its copy number. `unlinked` pairs and `absent` segments are not in the graph."""

    def __init__(self, circles, lengths, unlinked=(), absent="", sequences=None):
        self.circles = circles if isinstance(circles, dict) else {circles: 1}
        self.segments = {name: random_bases(length, ord(name)) for name, length in lengths.items()} | (sequences or {})
        self.depths = Counter()
        for circle, copies in self.circles.items():
            for name in circle.upper():
                self.depths[name] += 30 * copies
        pairs = {one + other for circle in self.circles for one, other in pairwise(circle + circle[0])}
        self.links = sorted(pair for pair in pairs if pair not in unlinked and not set(pair.upper()) & set(absent))
        self.absent = absent

    def spell(self, names):
        return "".join(
            self.segments[name] if name.isupper() else reverse_complement(self.segments[name.upper()]) for name in names
        )

    def write(self, path):
        lines = [
            f"S\t{name}\t{text}\tDP:f:{self.depths[name]}"
            for name, text in self.segments.items()
            if name not in self.absent
        ]
        lines += [
            "L\t" + "\t".join(f"{name.upper()}\t{'+-'[name.islower()]}" for name in pair) + "\t0M"
            for pair in self.links
        ]
        path.write_text("\n".join(lines) + "\n")
        return path

    def replicons(self):
        return [
            Replicon("toy", circle, self.spell(circle).encode(), True, copies)
            for circle, copies in self.circles.items()
        ]

    def reads(self, depth=25, seed=1, only=slice(None), **profile):
        profile = read_profile("r9", **{"identity": 92, "length": 7000, **profile})
        return list(simulate_long_reads(self.replicons()[only], quantity=f"{depth}x", profile=profile, seed=seed))

    def write_reads(self, path, *arguments, **options):
        write_reads(path, iter(self.reads(*arguments, **options)))
        return path

    def is_made_of(self, contigs):
        """Whether the contigs are exactly the circles, each from any start and on either strand."""
        found = Counter(
            next((circle for circle in self.circles if is_rotation(contig.sequence.decode(), self.spell(circle))), None)
            for contig in contigs
        )
        return found == Counter(list(self.circles)) and all(contig.circular for contig in contigs)


def resolved(tmp_path, toy, reads, finish=True, **options):
    with AssemblyStream(toy.write(tmp_path / "graph.gfa"), **options) as stream:
        stream.add(reads)
        if finish:
            stream.finish()
        return stream.contigs()


def is_rotation(text, circle):
    return len(text) == len(circle) and (text in circle * 2 or reverse_complement(text) in circle * 2)


def mutated(text, places, seed=1):
    rng, letters = random.Random(seed), list(text)
    for place in places:
        letters[place] = rng.choice("ACGT".replace(letters[place], ""))
    return "".join(letters)


def random_graph(seed, segments=5, links=9):
    rng, graph = random.Random(seed), AssemblyGraph()
    for name in range(segments):
        graph.add_segment(str(name), random_bases(rng.randint(30, 90), seed + name).encode(), 1.0)
    for _ in range(links):
        graph.add_link(rng.randrange(2 * segments), rng.randrange(2 * segments), rng.choice([0, 5]))
    return graph


def walks(graph, source, longest):
    """Every walk whose inner nodes add no more than `longest` bases."""
    paths = [(source, node) for node in graph.links[source]]
    for path in paths:
        paths += [(*path, node) for node in graph.links[path[-1]] if graph.between((*path, node)) <= longest]
    return paths
