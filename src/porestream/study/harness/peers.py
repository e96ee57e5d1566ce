"""Where the programs that we compare with are found."""

import re
import shutil
import subprocess

from porestream.errors import PorestreamError
from porestream.formats.detect import Format, detect_format
from porestream.formats.streams import open_stream

# Debian and Bioconda name some of them differently.
_PROGRAMS = {
    "isonclust": ("isONclust",),
    "lrbinner": ("lrbinner.py", "LRBinner"),
    "metabat": ("metabat2",),
    "spades": ("spades.py",),
    "velvet": ("velveth_63", "velveth"),
    "soapdenovo2": ("soapdenovo2-63mer", "SOAPdenovo-63mer"),
}
# What makes a peer print its version, where that is not --version. None if nothing does.
_VERSION_FLAGS: dict[str, list[str] | None] = {
    "bcalm": ["-version"],
    "kmc": [],
    "metabat": ["--help"],
    "miniasm": ["-V"],
    "soapdenovo2": [],
    "stream_cc": None,
    "velvet": [],
}


def find_program(peer: str) -> str | None:
    """Return the path of a peer's program, or None if it is not on PATH."""
    for name in _PROGRAMS.get(peer, [peer]):
        if path := shutil.which(name):
            return path
    return None


def program_of(peer: str) -> str:
    """Return the path of a peer's program, which must be on PATH."""
    if found := find_program(peer):
        return found
    raise PorestreamError(f"{peer}: is not on PATH; install it, or take it out of the config's peers")


def version_of(peer: str) -> str:
    """Return the first version number that the peer prints, or why there is none."""
    program = find_program(peer)
    if not program:
        return "not installed"
    flags = _VERSION_FLAGS.get(peer, ["--version"])
    if flags is None:
        return "without a version"
    printed = subprocess.run([program, *flags], stdin=subprocess.DEVNULL, capture_output=True, check=False)
    found = re.search(rb"\d+\.\d+[\w.-]*", printed.stdout + printed.stderr)
    return found[0].decode() if found else "without a version"


def is_fastq(reads: str) -> bool:
    """Tell FASTQ from FASTA, for the peers that must be told which they get."""
    with open_stream(reads) as stream:
        return detect_format(stream.head) is Format.FASTQ
