import re
import sys

import pytest
from helpers import results_of, run
from kmer_oracles import random_bases
from toy_graphs import Toy

from porestream import AssemblyStream, PorestreamError, Read, UsageError
from porestream.formats.read_writer import write_reads
from porestream.resolve import memory
from porestream.study.harness.measure import PORESTREAM, measure

TOY = Toy("ARBRCR", {"A": 14_000, "B": 12_000, "C": 11_000, "R": 900})


def size_in(message):
    return int(re.search(r"--max-memory to (\d+)M", str(message))[1])


@pytest.mark.unsanitized
@pytest.mark.skipif(sys.platform != "linux", reason="the sizes were measured on Linux")
def test_the_size_that_a_refusal_names_is_enough_and_holds(tmp_path, refused):
    """The graph has 6 Mb beside the toy, and the reads have one of the greatest length and a body of foreign ones."""
    graph, bulk = TOY.write(tmp_path / "graph.gfa"), random_bases(3_000_000, 7)
    with graph.open("a") as file:
        file.write(f"S\tX\t{bulk}\tDP:f:30\nS\tY\t{bulk[::-1]}\tDP:f:30\n")
    foreign = random_bases(1_400_000, 8).encode()
    long_reads = [Read(str(cut), foreign[cut:], b"5" * len(foreign[cut:])) for cut in range(3)]
    write_reads(tmp_path / "reads.fq", [*TOY.reads(15), *long_reads])
    command = ("resolve", graph, tmp_path / "reads.fq", "--write-unexplained", "-t", 8, "-o")
    unloaded, loaded = (
        size_in(refused(*command, tmp_path / "no", "--max-memory", size, status=2)) for size in ("10M", "128M")
    )
    assert loaded <= unloaded <= 1.1 * loaded and not (tmp_path / "no").exists()
    peak = measure([*PORESTREAM, *map(str, command), tmp_path / "tight", "--max-memory", f"{loaded}M"]).peak_mb
    assert loaded / 2 < peak <= loaded
    run(*command, tmp_path / "free")
    assert results_of(tmp_path / "tight") == results_of(tmp_path / "free")


def test_a_stream_refuses_what_does_not_fit(tmp_path, monkeypatch):
    graph = TOY.write(tmp_path / "graph.gfa")
    with pytest.raises(UsageError) as refusal:
        AssemblyStream(graph, max_memory="64M")
    least = size_in(refusal.value)
    with AssemblyStream(graph, max_memory=f"{least}M") as stream:
        with pytest.raises(PorestreamError, match="the read 'genome' has over"):
            stream.add([Read("genome", b"A" * 2_000_000)])
        monkeypatch.setattr(memory, "_BYTES_PER_KEPT_READ", 2_000_000)
        with pytest.raises(PorestreamError, match="fill the memory") as refusal:
            stream.add(TOY.reads(15))
    assert size_in(refusal.value) > least
