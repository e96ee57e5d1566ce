import math
import random

import edlib
from hypothesis import given
from hypothesis import strategies as st
from toy_graphs import mutated, random_graph, walks

from porestream.resolve.npgraph.paths import shortest_tree
from porestream.resolve.refine._wavefront import WavefrontAligner


@given(st.integers(0, 9999))
def test_the_path_is_the_nearest_to_the_read(seed):
    graph, rng = random_graph(seed, links=14), random.Random(seed)
    for source, target, _ in list(graph.each_link()):
        graph.add_link(source, target, 0)
    if every := [path for path in walks(graph, 0, 250) if path[-1] == 2 and 2 not in path[:-1]]:
        spelled = {path: graph.sequences[0] + graph.spell_after_first(path) for path in every}
        text = spelled[rng.choice(every)].decode()
        read = mutated(text, range(3, len(text), 12), seed).replace("ACG", "AG").encode()
        found = WavefrontAligner(graph.sequences, graph.links).path(
            read, 0, 0, 2, graph.length(2), shortest_tree(graph, 2, 400)
        )
        distances = {path: edlib.align(read, text)["editDistance"] for path, text in spelled.items()}
        assert distances.get(found, math.inf) == min(distances.values())


@given(st.integers(0, 9999))
def test_a_read_is_followed_for_as_long_as_the_graph_has_it(seed):
    graph, rng, path = random_graph(seed, links=14), random.Random(seed), [0]
    while graph.links[path[-1]] and len(path) < 12:
        path.append(rng.choice(sorted(graph.links[path[-1]])))
    text = (graph.sequences[0] + graph.spell_after_first(path)).decode()
    read = mutated(text, range(8, len(text) - 8, 12), seed) + "N" * 400
    found = WavefrontAligner(graph.sequences, graph.links).extend(read.encode(), 0, 0, 0.25)
    assert found == (tuple(path), graph.length(path[-1]), len(text))
