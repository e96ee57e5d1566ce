"""Choose between the method for genomes and that for amplicons, and run it."""

import shutil
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import chain
from pathlib import Path
from typing import Any

from dnaio import SequenceRecord

from porestream.errors import UsageError
from porestream.formats.footprint import reading_bytes
from porestream.formats.streams import Stream
from porestream.otu.adapters import cutter
from porestream.otu.amplicons._sequences import pack
from porestream.otu.amplicons.engine import DROPPED_LOG, AmpliconEngine
from porestream.otu.amplicons.kind import are_amplicons
from porestream.otu.amplicons.snapshot import amplicon_findings
from porestream.otu.amplicons.thresholds import DEFAULT_IDENTITY, LOWEST_IDENTITY
from porestream.otu.binning.snapshot import check_method, genome_findings
from porestream.otu.outputs.findings import Findings
from porestream.otu.overlap.engine import Engine, Settings
from porestream.otu.overlap.thresholds import BASE_BYTES, BATCH_BASES, BATCH_READS
from porestream.runtime.sections import Sections, Write

KINDS = ("auto", "genome", "amplicon")
# The files that only grow, and that a checkpoint therefore need not copy.
LOGS = ("names", "journal", "evicted", "texts", DROPPED_LOG, *cutter.LOGS)


@dataclass(frozen=True)
class ReadKind:
    """What the reads are said to be, and how alike an OTU's sequences are if they are amplicons (None: the default)."""

    kind: str = "auto"
    identity: float | None = None

    def __post_init__(self) -> None:
        if self.kind not in KINDS:
            raise UsageError(f"kind: choose {', '.join(KINDS)}, not {self.kind!r}")
        if self.identity is not None and self.kind == "genome":
            raise UsageError(
                "--identity is for amplicons; leave it out, or leave out --kind genome and --method components"
            )
        if self.identity is not None and not LOWEST_IDENTITY <= self.identity <= 1:
            raise UsageError(f"--identity cannot work; give a share from {LOWEST_IDENTITY} to 1, such as 0.97")


class OtuFinder:
    """Takes reads, and gives their OTUs at any moment. Its files are in `scratch`.

    With the kind `auto`, it holds the first batch of reads back until that shows which `kind` they are.
    """

    def __init__(self, settings: Settings, given: ReadKind, threads: int, scratch: Path) -> None:
        self.settings, self.given, self.threads, self._scratch = settings, given, threads, scratch
        self.kind = "auto"
        # Its budget limits the length of a read for either kind.
        self.genomes = Engine(settings, threads, scratch)
        self.amplicons: AmpliconEngine | None = None
        # The reads that are held back: whole portions, and then those since.
        self._portions: list[list[SequenceRecord]] = []
        self._latest: list[SequenceRecord] = []
        self._held_reads = self._held_bases = self._reading_bytes = 0
        self._cached: Findings | None = None
        if given.kind != "auto":
            self._become(given.kind)

    @property
    def identity(self) -> float:
        return self.given.identity or DEFAULT_IDENTITY

    @property
    def reads(self) -> int:
        """The reads that the findings and a checkpoint cover."""
        return self.amplicons.reads if self.amplicons else self.genomes.graph.reads

    @property
    def stored_reads(self) -> int:
        return len(self.amplicons.clusters.reads) if self.amplicons else self.genomes.detector.reads

    @property
    def longest_read(self) -> int:
        return self.genomes.budget.longest_read

    def allow_for(self, stream: Stream) -> None:
        """Set aside the memory that it takes to read this stream, or raise PorestreamError if too little is left."""
        self.genomes.budget.allow_for(stream)
        self._reading_bytes = max(self._reading_bytes, reading_bytes(stream, at_most=True))
        if self.amplicons:
            self.amplicons.set_aside(self._reading_bytes)

    def add(self, records: Iterable[SequenceRecord], keep_rest: bool = False) -> None:
        """Take in the reads. With `keep_rest`, the result does not depend on where one call ends."""
        remaining = iter(records)
        if self.kind == "auto":
            for record in remaining:
                self._latest.append(record)
                self._held_reads, self._held_bases = self._held_reads + 1, self._held_bases + len(record)
                if self._held_reads == BATCH_READS or self._held_bases >= BATCH_BASES:
                    break
            else:
                if not keep_rest:
                    self._portions.append(self._latest)
                    self._latest = []
                return
            self._choose_kind()
        held, self._latest = self._latest, []
        if self.amplicons:
            self.amplicons.add(chain(held, remaining))
        else:
            self.genomes.add(chain(held, remaining), keep_rest)

    def finish(self) -> None:
        """Take in the reads that were held back, since no more will come."""
        if self.kind == "auto":
            self._choose_kind()
        self.add(())

    def _choose_kind(self) -> None:
        held = [pack(record.sequence.encode()) for record in chain(*self._portions, self._latest)]
        self._become("amplicon" if are_amplicons(held) else "genome")
        portions, latest = self._portions, self._latest
        self._portions, self._latest = [], []
        if portions and not self.amplicons:
            # Each portion may be too small to learn from.
            self.genomes.adapt_to(list(chain(*portions, latest)))
        for portion in portions:
            self.add(portion)
        self._latest = latest

    def _become(self, kind: str) -> None:
        self.kind = kind
        if kind == "amplicon":
            memory = self.settings.max_memory - self.settings.host_memory - BASE_BYTES
            self.amplicons = AmpliconEngine(self.identity, memory, self.threads, self._scratch)
            self.amplicons.set_aside(self._reading_bytes)

    def settle(self) -> None:
        """Wait for the threads, so that the state can be looked at."""
        (self.amplicons or self.genomes).settle()

    def findings(self, method: str = "species") -> Findings:
        """Return the OTUs of the reads so far. `method` is how genomes are binned."""
        check_method(method)
        if self._portions:
            return self._provisional_findings(method)
        if self.amplicons is None:
            return self.genomes.cutter.add_to(genome_findings(self.genomes, method))
        if self._cached is None or self._cached.counts["reads"] != self.reads:
            self._cached = amplicon_findings(self.amplicons, self.settings.min_reads)
        return self._cached

    def _provisional_findings(self, method: str) -> Findings:
        """Return the OTUs of the portions that are held back, and leave their kind open for when there are more."""
        folder = self._scratch / "provisional"
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir()
        trial = OtuFinder(self.settings, self.given, self.threads, folder)
        trial._portions = self._portions
        trial.finish()
        return trial.findings(method)

    def state(self) -> dict[str, Any]:
        """Bring the logs up to date, and return the values for a checkpoint's header."""
        return {"kind": self.kind, **(self.amplicons or self.genomes).state()}

    def save(self, write: Write) -> None:
        (self.amplicons or self.genomes).save(write)

    def load(self, state: dict[str, Any], sections: Sections) -> None:
        """Go on from a checkpoint. One that names no kind is of genomes."""
        self._become(state.get("kind", "genome"))
        (self.amplicons or self.genomes).load(state, sections)
