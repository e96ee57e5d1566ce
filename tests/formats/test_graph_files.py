import gzip

import pytest
from kmer_oracles import random_bases, reverse_complement, write_fasta

from porestream import PorestreamError, build_graph
from porestream.formats import graph_files
from porestream.formats.graph_files import Link, Segment, read_graph

GFA = b"H\tVN:Z:1.0\nS\tone\tACGTAC\tDP:f:2.5\nS\t2\tACGG\tKC:i:12\nL\tone\t+\t2\t+\t2M\nL\t2\t+\t2\t-\t0M\n"


def read(tmp_path, content):
    (tmp_path / "graph").write_bytes(content)
    return read_graph(tmp_path / "graph")


def distinct_links(graph):
    """Each link once, whether the file gives one strand of it or both."""
    return {min(link, Link(link.target ^ 1, link.source ^ 1, link.overlap)) for link in graph.links}


def described(graph):
    return graph.segments, distinct_links(graph)


def overlaps_are_true(graph):
    nodes = [
        text for one in graph.segments for text in (one.sequence.decode(), reverse_complement(one.sequence.decode()))
    ]
    return all(nodes[link.source].endswith(nodes[link.target][: link.overlap]) for link in graph.links)


@pytest.mark.parametrize(
    "content",
    [
        GFA,
        gzip.compress(GFA),
        b"\xef\xbb\xbf" + GFA.replace(b"\n", b"\t\r\n") + b"\n",
        GFA.replace(b"ACGTAC", b"acguac").replace(b"DP:", b"dp:").replace(b"KC:", b"RC:"),
        GFA.replace(b"DP:", b"KC:i:99\tkm:").replace(b"KC:i:12", b"FC:i:12"),
        b"# made by hand\n" + GFA + b"J\tone\t-\t2\t+\t100\nP\tpath\tone+,2+\t*",
        b"".join(sorted(GFA.splitlines(keepends=True), key=lambda line: line[:1])),
    ],
)
def test_gfa_as_it_is_written(tmp_path, content):
    graph = read(tmp_path, content)
    assert graph.segments == [Segment("one", b"ACGTAC", 2.5), Segment("2", b"ACGG", 3)]
    assert graph.links == [Link(source=0, target=2, overlap=2), Link(source=2, target=3, overlap=0)]


def test_a_segment_may_be_empty(tmp_path):
    graph = read(tmp_path, GFA + b"S\t3\t\tLN:i:0\nS\t4\t*\tLN:i:0\nS\t5\t\nL\t3\t+\t4\t+\t0M\n")
    assert [segment.sequence for segment in graph.segments[2:]] == [b""] * 3


def test_our_own_formats_are_one_graph(tmp_path):
    source = write_fasta(
        tmp_path / "in.fa",
        [random_bases(300, seed) + random_bases(100) + random_bases(300, seed + 5) for seed in (2, 3)],
    )
    for name in ("out.gfa", "out.fastg", "out.fasta"):
        build_graph(source, tmp_path / name, 31, min_count=1)
    gfa, fastg, fasta = (described(read_graph(tmp_path / name)) for name in ("out.gfa", "out.fastg", "out.fasta"))
    assert gfa == fastg == fasta and len(gfa[0]) == 5


def test_the_assemblers_dialects(data):
    graphs = {
        path.name: read_graph(path) for path in (data / "graphs" / "dialects").iterdir() if path.suffix != ".paths"
    }
    assert all(map(overlaps_are_true, graphs.values()))
    sizes = {name: (len(graph.segments), len(distinct_links(graph))) for name, graph in graphs.items()}
    assert (sizes["megahit.fastg"], sizes["skesa.gfa.gz"], sizes["velvet.LastGraph"]) == ((1, 1), (96, 127), (61, 82))
    # SKESA gives 21 of its 148 links on both strands.
    assert sizes["spades.gfa.gz"][1] == 41
    assert {link.overlap for link in graphs["spades.fastg.gz"].links} == {127}
    velvet = graphs["velvet.LastGraph"].segments
    assert (len(velvet[0].sequence), velvet[0].depth) == (52_098 + 60, pytest.approx(3_811_014 / 52_098))
    assert not any(b"N" in segment.sequence for segment in velvet)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "not an assembly graph"),
        (b"H\tVN:Z:1.0\n", "has no sequence"),
        (GFA.decode().encode("utf-16"), "UTF-16"),
        (b">EDGE_1;\nACGT\n>EDGE_2\nAC", "line 3: this header is not of FASTG"),
        (b">\nACGT\n", "line 1: a contig has no name"),
        (GFA + b"L\tone\t+", "line 6: this is no whole GFA line"),
        (GFA + b"L\tone\t+\tthree\t+\t0M", "line 6: a link names the segment 'three'"),
        (GFA + b"L\tone\t+\t2\t-\t5M", "line 6: a link overlaps by 5"),
        (GFA + b"S\t2\tA", "line 6: the segment '2' comes twice"),
        (GFA + b"S\t3\t*\tLN:i:900", "line 6: a segment has a length and no sequence"),
        (GFA + b"S\t3\t4\tACGT", "line 6: this is GFA 2"),
        (GFA.replace(b"2.5", b"nan"), "line 2: 'nan' is not a depth"),
        (b">EDGE_1:EDGE_2;\nACGT\n", "line 1: a link names the segment 'EDGE_2'"),
        (b"1\t5\t3\t1\nNODE\t1\t4\t8\t8\t0\t0\nACGT\nAC", "line 2: a node's sequences"),
    ],
)
def test_a_bad_graph_is_refused_with_its_line(tmp_path, content, cause):
    with pytest.raises(PorestreamError) as refusal:
        read(tmp_path, content)
    assert cause in str(refusal.value)


@pytest.mark.parametrize(
    ("limit", "value", "line"), [("MOST_SEGMENTS", 1, 3), ("LONGEST_LINE", 15, 2), ("LARGEST_FILE", 55, 4)]
)
def test_a_graph_beyond_a_limit_is_refused_where_it_passes_it(tmp_path, monkeypatch, limit, value, line):
    monkeypatch.setattr(graph_files, limit, value)
    with pytest.raises(PorestreamError, match=f"graph, line {line}: .*limit"):
        read(tmp_path, GFA)
