"""Measured time and memory of a command."""

import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from porestream.errors import PorestreamError
from porestream.io.streams import StrPath
from porestream.units import MEGABYTE

PORESTREAM = (sys.executable, "-m", "porestream")


@dataclass(frozen=True)
class Measurement:
    started: float  # by the wall clock
    seconds: float
    cpu_seconds: float
    peak_bytes: int
    status: int
    hit_cap: bool
    samples: list[tuple[float, int]]  # seconds since the start, and resident bytes

    @property
    def peak_mb(self) -> float:
        return self.peak_bytes / MEGABYTE


def measure(
    command: Sequence[StrPath], *, stdin: StrPath = os.devnull, stdout: StrPath = os.devnull, cap: int = 0
) -> Measurement:
    """Run the command. It is an error if it fails, unless it was killed for passing `cap` bytes."""
    with (
        tempfile.TemporaryDirectory() as scratch,
        Path(stdin).open("rb") as source,
        Path(stdout).open("wb") as sink,
    ):
        report = Path(scratch, "report.json")
        monitor = subprocess.run(
            [sys.executable, "-m", "porestream.study.monitor", report, str(cap), *command],
            stdin=source,
            stdout=sink,
            stderr=subprocess.PIPE,
            check=False,
        )
        if monitor.returncode == 0:
            return Measurement(**json.loads(report.read_text()))
    last_words = monitor.stderr.decode(errors="replace").strip().rpartition("\n")[2]
    raise PorestreamError(f"{' '.join(map(str, command))}: failed ({last_words}); run it by itself to see why")
