"""How often the advice on open ends is right: `python benchmarks/open_ends.py GRAPH GENOME LENGTH [SEED]`.

Simulated reads of this mean length come until the depth is 100. At two earlier depths the advice is noted, and an end
counts as closed if it is not open at that last depth. Then long reads are added, to see what they close of the rest.
"""

import sys
from collections import Counter

from porestream import AssemblyStream, load_genomes, read_profile, simulate_long_reads

ASKED_AT, LAST_DEPTH = (8, 25), 100
LONG_DEPTH, LONG_LENGTH = 20, 30_000


def open_ends_after(stream, genome, depth, length, seed):
    profile = read_profile("r9", identity=92, length=length)
    stream.add(simulate_long_reads(genome, quantity=f"{depth}x", profile=profile, seed=seed))
    return stream.outcome().open_ends


def as_given(end):
    """Return the segment and strand that an end belongs to, whether that is cut or not."""
    return end.segment[:-1].partition(":")[0], end.segment[-1]


def main(graph, genome_file, length, seed="1"):
    genome, advised, reached = load_genomes(genome_file, circular=True), [], 0
    with AssemblyStream(graph) as stream:
        for depth in (*ASKED_AT, LAST_DEPTH):
            ends = open_ends_after(stream, genome, depth - reached, int(length), 1000 * int(seed) + depth)
            advised += [(depth, end) for end in ends if depth in ASKED_AT]
            reached = depth
        after_more = set(map(as_given, ends))
        after_longer = set(map(as_given, open_ends_after(stream, genome, LONG_DEPTH, LONG_LENGTH, int(seed))))
    counts = Counter()
    for depth, end in advised:
        closed_by = (
            "more" if as_given(end) not in after_more else "neither" if as_given(end) in after_longer else "longer"
        )
        counts[depth, end.advice, end.reason, closed_by] += 1
    print("depth\tadvice\treason\tclosed_by\tends")
    for key, count in sorted(counts.items()):
        print(*key, count, sep="\t")


if __name__ == "__main__":
    main(*sys.argv[1:])
