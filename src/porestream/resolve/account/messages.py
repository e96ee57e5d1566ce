"""A verdict in words, as the terminal shows them: no capital, and no full stop."""

from collections import Counter
from collections.abc import Iterator, Sequence
from statistics import median_high

from porestream.resolve.account import thresholds
from porestream.resolve.account.ledger import Ledger, Totals
from porestream.resolve.account.open_ends import Advice, OpenEnd
from porestream.resolve.account.verdict import Verdict

# As many as a line can name. The summary has them all.
_NAMED = 3
_CHECK_THE_SAMPLE = "check that the graph and the reads belong together, and choose a barcode with --barcode"


def why_incomplete(verdict: Verdict) -> list[str]:
    """Return each thing that keeps the assembly from being complete, which is nothing if it is."""
    lines = []
    if not verdict.is_closed:
        lines.append(advice_on(verdict.open_ends) if verdict.open_ends else "no contig is long enough for a replicon")
    if left_over := verdict.left_over:
        names = ", ".join(row.segment for row in left_over[:_NAMED]) + (", ..." if len(left_over) > _NAMED else "")
        lines.append(
            f"no circle has {_counted(len(left_over), 'segment')} ({names}) of {sum(row.length for row in left_over):,}"
            " bases, with the depth of a replicon; see segments.tsv"
        )
    # While ends are open, a body that continues a contig is what lies in one of the gaps.
    if bodies := [body for body in verdict.bodies if verdict.is_closed or not body.continues_a_contig]:
        largest, others = bodies[0], len(bodies) - 1
        cause = "a part of a replicon" if largest.continues_a_contig else "a replicon"
        lines.append(
            f"about {largest.reads:,} reads cover a sequence of about {round(largest.length, -2):,} bases "
            f"{largest.depth:,.0f} times, and no {'circle' if verdict.is_closed else 'contig'} has it"
            + (f", nor {_counted(others, 'other such sequence')}" if others else "")
            + f": it may be {cause} that the graph lacks, or a contaminant"
        )
    if contradictions := [one for one in verdict.contradictions if not one.is_local_excess]:
        first, others = contradictions[0], len(contradictions) - 1
        lines.append(
            f"about {first.reads:,} reads go from base {first.position:,} of contig {first.contig} to base "
            f"{first.other_position:,} of contig {first.other_contig}, which no circle does"
            + (f", and others disagree in {_counted(others, 'more place')}" if others else "")
            + ": a circle may be misassembled, a replicon missing, or the sample mixed"
        )
    if verdict.aligns_too_little:
        lines.append(f"{1 - verdict.totals.aligned_base_share:.1%} of the reads' bases do not align to the graph")
    return lines


def advice_on(ends: Sequence[OpenEnd]) -> str:
    """Return how many ends are open, and what would close them."""
    counts, parts = Counter(end.advice for end in ends), []
    if count := counts[Advice.MORE_READS]:
        factors = [end.times_the_reads for end in ends if end.times_the_reads]
        effort = f" (most with {median_high(factors):g} times the reads so far)" if factors else ""
        parts.append(f"more reads would probably close {count:,}{effort}")
    if count := counts[Advice.LONGER_READS]:
        lengths = [end.bases_to_span for end in ends if end.bases_to_span and end.advice == Advice.LONGER_READS]
        effort = f" (most with {median_high(lengths):,} bases)" if lengths else ""
        parts.append(f"only longer reads would close {count:,}{effort}")
    if count := counts[Advice.NEITHER]:
        parts.append(f"neither more nor longer reads would close {count:,}")
    return f"{len(ends):,} contig ends are open: {'; '.join(parts)}"


def warnings(verdict: Verdict, ledger: Ledger) -> Iterator[str]:
    """Yield what makes the result doubtful."""
    totals = verdict.totals
    if ledger.graph.is_from_contigs:
        yield (
            "the contigs have no links, so gaps are filled from the long reads, with more errors; "
            "the assembler's graph (GFA or FASTG) gives a better result"
        )
    is_low = totals.explained_share < thresholds.LOW_ALIGNED_SHARE
    if is_low and verdict.main_depth < 1:
        yield _another_sample(totals)
    elif (
        verdict.missed_share >= thresholds.MIN_MISSED_SHARE
        and totals.explained_share < thresholds.MAX_ALIGNED_SHARE_OF_A_STRAIN
    ):
        yield (
            f"{_shares(totals)}, and {verdict.missed_share:.1%} of the graph has no read: "
            f"the reads are probably of another sample, such as a related strain; {_CHECK_THE_SAMPLE}"
        )
    elif is_low:
        yield (
            f"only {_shares(totals)}: the others are of a replicon that the graph lacks, or of another sample; "
            + ("see the unexplained reads" if ledger.keeps_unexplained else "--write-unexplained writes them out")
        )
    if excesses := [one for one in verdict.contradictions if one.is_local_excess]:
        first, others = excesses[0], len(excesses) - 1
        yield (
            f"about {first.reads:,} reads skip some bases of contig {first.contig} near base {first.position:,}"
            + (f", and others do so in {_counted(others, 'more place')}" if others else "")
            + ": the circle may have a copy too many of a repeat there; check it before you publish it"
        )
    if not verdict.has_sequences:
        yield (
            "the alignments came without the reads' bases, and PAF may leave unaligned reads out, so a replicon that "
            "the graph lacks may go unseen; give the reads themselves to check for one"
        )
    elif verdict.is_complete and verdict.main_depth < thresholds.MIN_DEPTH_TO_VOUCH:
        yield (
            f"the long reads cover the genome only {verdict.main_depth:.1f} times, so a plasmid that the graph lacks "
            f"may go unseen; it takes about {thresholds.MIN_DEPTH_TO_STOP} times to be sure"
        )
    if ledger.unchecked_reads:
        yield (
            f"the first {ledger.unchecked_reads:,} reads come from the checkpoint of a release that kept no account of "
            "them, so their aligned bases are estimated, and they were not checked for a missing replicon; "
            "for that, give another output folder"
        )


def early_warning(ledger: Ledger) -> str:
    """Return the warning that cannot wait for the end of a watch, or nothing."""
    totals = ledger.totals()
    is_foreign = totals.explained_share < thresholds.MIN_ALIGNED_SHARE and ledger.coverage.main_depth() < 1
    return _another_sample(totals) if is_foreign else ""


def _another_sample(totals: Totals) -> str:
    return f"only {_shares(totals)}: the reads are probably of another sample; {_CHECK_THE_SAMPLE}"


def _shares(totals: Totals) -> str:
    reads, bases = totals.aligned_read_share, totals.aligned_base_share
    return f"{reads:.1%} of the reads and {bases:.1%} of their bases align to the graph"


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
