"""`resolve` as a job that the run loop can run, save and show."""

from collections import Counter
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path
from typing import IO, Any

from markupsafe import Markup

from porestream.errors import PorestreamError
from porestream.formats.reads import Keep, Read
from porestream.formats.streams import Stream
from porestream.formats.tables import write_table
from porestream.pages.render import render_report
from porestream.resolve import checkpoint, outputs, picture, report
from porestream.resolve.account import ledger, messages
from porestream.resolve.account.open_ends import OpenEnd
from porestream.resolve.account.segments import SegmentRow
from porestream.resolve.assembly import Assembly, Statistics
from porestream.resolve.graph.alignment_files import read_stream
from porestream.resolve.graph.hits import AlignedRead
from porestream.resolve.memory import Budget
from porestream.runtime.feed import Feed
from porestream.runtime.inputs.account import Account
from porestream.runtime.output_folder import OutputFolder
from porestream.runtime.progress import Progress
from porestream.runtime.read_ids import count_repeats, repeats_warning
from porestream.runtime.sections import Sections, Write

Item = Read | AlignedRead

# Files of the checkpoint that only grow: each read's name, the journal of checkpoint.py, and a byte for each read that
# is 1 if it has hits.
_OWN_LOGS = ("names", "journal", "aligned")
LOGS = (*_OWN_LOGS, *ledger.LOGS)
# A watch is told after this many reads if they are of another sample: enough for a share, and still in the first batch.
_READS_TO_WARN = 400


class ResolveJob:
    """Feeds an assembly and writes its results. `Job` in runtime/run_loop.py says what each method must do."""

    title = "Assembly resolved by porestream"
    downloads = ("assembly.fasta", "assembly.gfa", "bridges.tsv", "open_ends.tsv", "report.html")

    def __init__(
        self, folder: Path, feed: Feed[Item], assembly: Assembly, budget: Budget, by_barcode: bool, notify: Progress
    ) -> None:
        self._folder, self._feed, self._assembly, self._budget = folder, feed, assembly, budget
        self._by_barcode, self._notify = by_barcode, notify
        self._graph = assembly.resolver.graph  # as given: the assembly may go on with a cut one
        self._first_picture = self._picture = picture.draw(assembly)
        self._pictured = assembly.reduced().shown_paths()
        # The reads and contigs in the last views, which are of the assembly as if it were finished.
        self._shown = 0, assembly.history[-1].contigs
        self._stack = ExitStack()
        self._stack.callback(assembly.close)
        self._names, self._journal, self._aligned = (
            self._stack.enter_context((folder / name).open("ab")) for name in _OWN_LOGS
        )

    @property
    def reads(self) -> int:
        return self._assembly.resolver.reads

    @property
    def is_over(self) -> bool:
        return self._assembly.is_over

    def read(self, stream: Stream, path: Path, keep: Keep | None) -> Iterator[Item]:
        self._budget.allow_for(stream)
        return read_stream(stream, path, self._graph, keep, self._budget.longest_read)

    def mark(self, item: Item) -> bytes:
        name = item.header if isinstance(item, Read) else item.name
        return name.encode() + item.sequence

    def add(self, items: Iterator[Item]) -> None:
        if self.is_over:
            return
        resolver = self._assembly.resolver
        for read in resolver.aligner.align_all(items, self._budget.threads):
            effects_before, kept_before = resolver.effects, len(resolver.kept)
            fate = self._assembly.add(read)
            self._budget.check(resolver)
            self._names.write(read.name.encode() + b"\n")
            self._aligned.write(b"\x01" if fate.has_hits else b"\x00")
            if resolver.effects != effects_before:
                was_kept = len(resolver.kept) > kept_before
                self._journal.write(checkpoint.journal_line(resolver.reads, read, with_sequence=was_kept))
            is_time_to_warn = self.reads == _READS_TO_WARN and self._feed.options.watch
            if is_time_to_warn and (warning := messages.early_warning(self._assembly.ledger)):
                self._notify(warning)
            if self.is_over:
                return

    def settle(self) -> None:
        for log in (self._names, self._journal, self._aligned):
            log.flush()
        self._assembly.ledger.flush()

    def facts(self) -> dict[str, int]:
        shown_reads, contigs = self._shown
        if shown_reads != self.reads:
            contigs = min(contigs, self._assembly.history[-1].contigs)
        return {"reads": self.reads, "contigs": contigs}

    def state(self) -> dict[str, Any]:
        return checkpoint.state_of(self._assembly, self._graph)

    def save(self, write: Write) -> None:
        checkpoint.save_tables(self._assembly.ledger, write)

    def load(self, state: dict[str, Any], file: IO[bytes]) -> None:
        if not checkpoint.is_of_graph(state, self._graph):
            raise PorestreamError(
                f"{self._folder.parent}: holds the checkpoint of another graph; choose another folder"
            )
        checkpoint.restore(self._assembly, state, Sections(file), self._folder)

    def finish(self) -> None:
        self._assembly.finish()

    def close(self) -> None:
        self._stack.close()

    def views(self) -> list[Markup]:
        with self._assembly.as_if_finished(polish=False) as assembly:
            return self._views(assembly, list(messages.warnings(assembly.verdict(), assembly.ledger)))

    def _views(self, assembly: Assembly, warnings: list[str]) -> list[Markup]:
        if self._pictured != (paths := assembly.reduced().shown_paths()):
            self._pictured, self._picture = paths, picture.draw(assembly)
        self._shown = self.reads, len(assembly.reduced().contigs)
        barcodes = self._barcodes(self._feed.account(self.reads))
        return report.views(assembly, self._first_picture, self._picture, barcodes, warnings)

    def _barcodes(self, account: Account) -> list[outputs.BarcodeRow]:
        if not self._by_barcode:
            return []
        rows = outputs.barcode_rows(account.samples(), (self._folder / "aligned").read_bytes())
        return sorted(rows, key=lambda row: account.sample_names.index(row.barcode))

    def write(self, result: OutputFolder, is_final: bool) -> dict[str, Any]:
        with self._assembly.as_if_finished() as assembly:
            return self._write(assembly, result, is_final)

    def _write(self, assembly: Assembly, result: OutputFolder, is_final: bool) -> dict[str, Any]:
        resolver, verdict = assembly.resolver, assembly.verdict()
        for name, lines in (("assembly.fasta", outputs.fasta_lines), ("assembly.gfa", outputs.gfa_lines)):
            with (result.files / name).open("wb") as file:
                file.writelines(lines(assembly))
        write_table(result.files / "bridges.tsv", outputs.BridgeRow._fields, outputs.bridge_rows(assembly))
        write_table(result.files / "progress.tsv", Statistics._fields, assembly.history)
        write_table(result.files / "open_ends.tsv", OpenEnd._fields, verdict.open_ends)
        write_table(result.files / "segments.tsv", SegmentRow._fields, verdict.segments)
        if is_final and assembly.ledger.keeps_unexplained:
            outputs.write_unexplained(assembly.ledger, result.files)
        account, repeats = self._feed.account(self.reads), count_repeats(self._folder / "names")
        account.write_table(result.files)
        if self._by_barcode:
            write_table(result.files / "barcodes.tsv", outputs.BarcodeRow._fields, self._barcodes(account))
        kinds = Counter(bridge.kind for bridge in resolver.scaffolds.each_bridge())
        summary = result.write_summary(
            {
                **assembly.statistics(of_own_length=True)._asdict(),
                "complete": verdict.is_complete,
                "reads_to_complete": assembly.reads_to_complete,
                "genome_size": assembly.genome_size,
                "bridges_by_kind": dict(sorted(kinds.items())),
                "corrected_bases": sum(bridge.corrected_bases for bridge in resolver.scaffolds.each_bridge()),
                "cut_segments": resolver.cut_segments,
                "segments": len(self._graph),
                "bins": len(resolver.multiplicities.bin_depths),
                **assembly.odd_reads,
                "repeated_ids": repeats,
                **outputs.account_summary(verdict),
                **self._feed.counts(account, [*repeats_warning(repeats), *messages.warnings(verdict, assembly.ledger)]),
            }
        )
        (result.files / "report.html").write_bytes(render_report(self.title, summary, self._views(assembly, [])))
        return summary
