import bz2
import gzip
import io
import lzma
import random
import sys

import pysam
import pytest
from helpers import zstd
from hypothesis import given
from hypothesis import strategies as st

from porestream import PorestreamError, Read, read_sequences

FASTQ = b"@a one\nACGTN\n+\n@IIII\n@b\ttwo\nTTGA\n+\n!!!!\n"
READS = [Read("a one", b"ACGTN", b"@IIII"), Read("b\ttwo", b"TTGA", b"!!!!")]


def read(tmp_path, content, name="my réads.fasta.gz"):
    (tmp_path / name).write_bytes(content)
    return list(read_sequences(tmp_path / name))


VARIANTS = {
    "plain": FASTQ,
    "gzip": gzip.compress(FASTQ),
    "joined gzip": gzip.compress(FASTQ[:9]) + gzip.compress(FASTQ[9:]),
    "bzip2": bz2.compress(FASTQ),
    "xz": lzma.compress(FASTQ),
    "zstd": zstd(FASTQ),
    "crlf": FASTQ.replace(b"\n", b"\r\n"),
    "mark": b"\xef\xbb\xbf" + FASTQ,
    "mark in gzip": gzip.compress(b"\xef\xbb\xbf" + FASTQ),
    "blank lines": b"\n" + FASTQ + b"\n\r\n\n",
    "no last newline": FASTQ[:-1],
    "lower case and U": FASTQ.replace(b"ACGTN", b"acgun").replace(b"TTGA", b"UtGA"),
}


@pytest.mark.parametrize("variant", VARIANTS)
def test_a_variant_reads_like_the_clean_file_whatever_its_name(tmp_path, variant):
    assert read(tmp_path, VARIANTS[variant]) == READS


@pytest.mark.parametrize("variant", VARIANTS)
def test_standard_input(monkeypatch, variant):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(VARIANTS[variant])))
    assert list(read_sequences("-")) == READS


@given(
    st.lists(st.tuples(st.text("abü水=>@", min_size=1), st.text("ACGTN")), max_size=5),
    st.sampled_from(["\n", "\r\n"]),
    st.integers(0, 3),
    st.integers(1, 9),
)
def test_any_reads_come_back(tmp_path_factory, reads, newline, last_newlines, width):
    folder = tmp_path_factory.getbasetemp()
    fastq = [line for name, bases in reads for line in ("@" + name, bases, "+", "@" * len(bases))]
    fasta = [
        line
        for name, bases in reads
        for line in (">" + name, *(bases[start : start + width] for start in range(0, len(bases), width)))
    ]
    for lines in (fastq, fasta):
        found = read(folder, (newline.join(lines) + newline * last_newlines).encode())
        assert [(one.header, one.sequence.decode()) for one in found] == reads


def test_a_read_of_four_megabases(tmp_path):
    bases = random.Random(1).randbytes(4_000_000).translate(b"ACGT" * 64)
    assert read(tmp_path, b"@long\n%b\n+\n%b\n" % (bases, bases) + FASTQ) == [Read("long", bases, bases), *READS]


def test_bgzf(tmp_path):
    with pysam.BGZFile(str(tmp_path / "reads"), "wb") as file:
        file.write(FASTQ)
    assert list(read_sequences(tmp_path / "reads")) == READS


@pytest.mark.parametrize("content", [b"", b"\n\n", gzip.compress(b"")])
def test_an_empty_file_has_no_reads(tmp_path, content):
    assert read(tmp_path, content) == []


MANY = b"".join(b"@r%d\nACGT\n+\nIIII\n" % number for number in range(5000))


def damaged(content):
    return content[:200] + bytes(50) + content[250:]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        *((pack(MANY)[:-30], "stops early") for pack in (gzip.compress, bz2.compress, lzma.compress, zstd)),
        *((damaged(pack(MANY)), "copy") for pack in (gzip.compress, bz2.compress, lzma.compress, zstd)),
        (FASTQ[:-3], "line 8"),
        (FASTQ[:-8], "cut short"),
        (b"name,count\n", "not a sequence file"),
        (b">a\nACGT\n@b\nAC\n+\nII\n", "record 1"),
        (b"\x8bPOD\r\n\x1a\n", "basecall it first"),
        (">a\nACGT\n".encode("utf-16"), "UTF-16"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_input_gets_one_line_with_the_file_name(tmp_path, content, words):
    with pytest.raises(PorestreamError, match=f"^[^\n]*sample.dat[^\n]*{words}[^\n]*$"):
        read(tmp_path, content, "sample.dat")


def write_alignments(path, mode):
    with pysam.AlignmentFile(path, mode, header={"HD": {"VN": "1.6"}, "SQ": [{"SN": "c", "LN": 99}]}) as file:
        for name, flag, tag in [
            ("plain", 4, 0),
            ("back", 16, 1),
            ("2nd", 256, 0),
            ("rest", 2048, 0),
            ("parent", 4, -1),
        ]:
            place = "*\t0\t0\t*" if flag == 4 else "c\t1\t60\t4M"
            line = f"{name}\t{flag}\t{place}\t*\t0\t0\tAACG\t#$%&\tdx:i:{tag}"
            file.write(pysam.AlignedSegment.fromstring(line, file.header))


@pytest.mark.parametrize("mode", ["wb", "w"])
def test_alignment_files_give_each_read_once_as_sequenced(tmp_path, mode):
    write_alignments(tmp_path / "reads", mode)
    assert list(read_sequences(tmp_path / "reads")) == [Read("plain", b"AACG", b"#$%&"), Read("back", b"CGTT", b"&%$#")]


def test_a_name_in_sam_need_not_be_utf8(tmp_path):
    (found,) = read(tmp_path, b"@HD\tVN:1.6\nr\xe9ad\t4\t*\t0\t0\t*\t*\t0\t0\tAC\tII\n")
    assert found.id == "r\\xe9ad"


def test_dorado_bam_agrees_with_samtools(data, tmp_path):
    pysam.fastq("-0", str(tmp_path / "exported.fastq"), str(data / "reads/dorado.bam"))
    exported = list(read_sequences(tmp_path / "exported.fastq"))
    assert len(exported) > 1
    assert list(read_sequences(data / "reads/dorado.bam")) == exported


@pytest.mark.parametrize("cut", [28, 1000])
def test_truncated_bam(data, tmp_path, cut):
    with pytest.raises(PorestreamError, match=r"cut\.bam.*again"):
        read(tmp_path, (data / "reads/dorado.bam").read_bytes()[:-cut], "cut.bam")


def test_run_folder(tmp_path):
    batches = [
        *("fastq_pass/barcode01/run_10.fastq", "fastq_pass/barcode01/run_2.fastq", "fastq_pass/barcode02/run_2.fastq"),
        *("fastq_fail/run_0.fastq", "tmp/run_11.fastq", "fastq_pass/.hidden.fastq", "fastq_pass/run_3.fastq.tmp"),
        "no_ending",
    ]
    for batch in batches:
        (tmp_path / batch).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / batch).write_text(f"@{batch}\nA\n+\nI\n")
    (tmp_path / "bam_pass").mkdir()
    write_alignments(tmp_path / "bam_pass/run_2.bam", "wb")
    (tmp_path / "final_summary_1.txt").write_text("instrument=MN1\n")
    (tmp_path / "loop").symlink_to(tmp_path)
    assert [one.id for one in read_sequences(tmp_path)] == [batches[-1], batches[1], batches[0], batches[2]]
    assert [one.id for one in read_sequences(tmp_path / "bam_pass")] == ["plain", "back"]


def test_real_run_folder(data):
    assert sum(1 for _ in read_sequences(data / "reads/minknow_run")) == 4000


def test_a_folder_without_reads(tmp_path):
    with pytest.raises(PorestreamError, match="holds no FASTA"):
        list(read_sequences(tmp_path))


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r", " \n\n"], ids=["LF", "CRLF", "CR", "blanks"])
@pytest.mark.parametrize("width", [7, 10**7])
def test_fasta_records_are_whole_across_chunks(tmp_path, line_end, width):
    rng = random.Random(1)
    lengths = [0, 16_370, 1, 1_200_000, *(rng.randrange(300) for _ in range(2000)), 0]
    reads = [(f"r{number} a b", rng.randbytes(length).translate(b"ACGN" * 64)) for number, length in enumerate(lengths)]
    lines = []
    for header, bases in reads:
        lines += [f">{header}", *(bases[at : at + width].decode() for at in range(0, len(bases), width))]
    (tmp_path / "reads").write_bytes(line_end.join(lines).encode())
    assert [read[:2] for read in read_sequences(tmp_path / "reads")] == reads
