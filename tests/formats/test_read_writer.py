import gzip

import pytest

from porestream import Read, UsageError
from porestream.formats.read_writer import write_pairs, write_reads

PAIR = Read("a/1 note", b"ACG", b"III"), Read("a/2", b"TT", b"#5")


@pytest.mark.parametrize(
    ("name", "as_fasta", "text"),
    [
        ("reads.fastq", False, b"@a/1 note\nACG\n+\nIII\n"),
        ("reads.fastq", True, b">a/1 note\nACG\n"),
        ("reads.FA.gz", False, b">a/1 note\nACG\n"),
        ("fa.fq", False, b"@a/1 note\nACG\n+\nIII\n"),
    ],
)
def test_the_name_gives_the_format_and_compression(tmp_path, name, as_fasta, text):
    write_reads(tmp_path / name, PAIR[:1], as_fasta=as_fasta)
    written = (tmp_path / name).read_bytes()
    assert (gzip.decompress(written) if name.endswith(".gz") else written) == text


def test_pairs_go_to_one_file_or_two_but_not_to_one_named_twice(tmp_path):
    write_pairs(tmp_path / "both.fa", None, [PAIR])
    write_pairs(tmp_path / "1.fa", tmp_path / "2.fq", [PAIR])
    assert {file.name: file.read_bytes() for file in tmp_path.iterdir()} == {
        "both.fa": b">a/1 note\nACG\n>a/2\nTT\n",
        "1.fa": b">a/1 note\nACG\n",
        "2.fq": b"@a/2\nTT\n+\n#5\n",
    }
    with pytest.raises(UsageError, match="both mates"):
        write_pairs(tmp_path / "1.fa", tmp_path / "1.fa", [PAIR])
