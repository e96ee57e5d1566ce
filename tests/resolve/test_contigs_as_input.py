import pytest
from helpers import run, summary_of
from toy_graphs import Toy

from porestream import load_genomes
from porestream.formats.graph_files import Link, read_graph
from porestream.study.papers.npgraph.evaluation import evaluate


@pytest.mark.parametrize("header", ["NODE_{0}_length_9_cov_{1}", "contig_{0}"])
def test_contigs_without_links_are_scaffolded_with_a_note(tmp_path, capsys, header):
    toy = Toy("ARBRCR", {"A": 14_000, "B": 12_000, "C": 11_000, "R": 1300})
    records = (f">{header.format(name, toy.depths[name])}\n{text}\n" for name, text in toy.segments.items())
    (tmp_path / "contigs.fasta").write_text("".join(records))
    run("resolve", tmp_path / "contigs.fasta", toy.write_reads(tmp_path / "reads.fq", 20), "-o", tmp_path / "out")
    found = evaluate(load_genomes(tmp_path / "out" / "assembly.fasta"), toy.replicons()).summary()
    assert (found["contigs"], found["circular"], found["misassemblies"]) == (1, 1, 0)
    # The repeat's own contig gives its bases, and not the reads.
    assert found["errors_per_100kb"] < 30 and summary_of(tmp_path / "out")["complete"]
    assert "the assembler's graph (GFA or FASTG) gives a better result" in capsys.readouterr().err


def test_the_headers_of_assemblers_give_depths_and_circles(tmp_path):
    headers = {
        "NODE_1_length_4_cov_12.5": 12.5,
        "2 length=4 depth=1.50x circular=true": 1.5,
        "k141_3 flag=1 multi=7.0000 len=4": 7,
        "contig00004 len=4 cov=31.2 corr=0": 31.2,
        "Contig_5_23.75_Circ": 23.75,
        "mine circular=false": 0,
    }
    (tmp_path / "contigs.fa").write_text("".join(f">{header}\nAC\ngt\n" for header in headers))
    graph = read_graph(tmp_path / "contigs.fa")
    assert graph.segments == [(header.split()[0], b"ACGT", depth) for header, depth in headers.items()]
    assert graph.links == [Link(2, 2, 0), Link(8, 8, 0)] and graph.is_from_contigs
