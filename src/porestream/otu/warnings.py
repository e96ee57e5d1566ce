"""What a user should know about a result of `otu` or `components`, a line at a time. `counts` are the summary's."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from porestream.otu.amplicons.thresholds import MIN_AMPLICON

if TYPE_CHECKING:
    from porestream.otu.finder import ReadKind
    from porestream.otu.overlap.engine import Settings

# Real amplicon runs of a rich sample leave about a fifth of their reads without an OTU, chimeras aside.
_DOUBTFUL_UNASSIGNED_SHARE = 0.5


def warnings_about(counts: Mapping[str, Any], settings: "Settings", given: "ReadKind") -> list[str]:
    """Return the lines on an empty or doubtful result of `otu`, and on options that had no effect."""
    if counts.get("host_reads") and not counts["reads"]:
        return ["no OTU was found, because every read was the host's; check that --host names the right genome"]
    if counts["kind"] == "amplicon":
        lines = _about_amplicons(counts, settings.min_reads)
        if not settings.feedback:
            lines.append("--no-feedback had no effect, because the reads are amplicons")
        return lines
    lines = why_no_otus(counts, settings.min_overlap, settings.min_reads)
    if mixtures := counts.get("possible_mixtures"):
        lines.append(
            f"{mixtures:,} of {counts['otus']:,} OTUs may hold reads of more than one species, because close relatives "
            "are hard to tell apart; the trust column of otus.tsv says which"
        )
    if given.identity is not None:
        lines.append("--identity had no effect, because the reads seem to be of genomes; if not, give --kind amplicon")
    return lines


def why_no_otus(counts: Mapping[str, Any], min_overlap: int, min_reads: int) -> list[str]:
    """Return a line that says why reads of genomes gave no OTU, if there are reads and no OTU."""
    reads, short, simple = counts["reads"], counts["short_reads"], counts.get("low_complexity_reads", 0)
    if counts["otus"] or not reads:
        return []
    if reads < min_reads:
        cause = f"there are fewer reads ({reads:,}) than --min-reads ({min_reads:,})"
    elif 2 * short > reads:
        cause = f"{short:,} of {reads:,} reads are shorter than --min-overlap ({min_overlap:,} bases)"
    elif 2 * simple > reads:
        cause = f"{simple:,} of {reads:,} reads are short repeats of low complexity"
    else:
        cause = f"no {min_reads:,} reads overlap as one group; give more reads, or lower --min-reads"
    return [f"no OTU was found, because {cause}"]


def _about_amplicons(counts: Mapping[str, Any], min_reads: int) -> list[str]:
    reads, short = counts["reads"], counts["short_reads"]
    unexplained = counts["unassigned_reads"] - counts["chimeric_reads"]
    if unexplained <= _DOUBTFUL_UNASSIGNED_SHARE * reads:
        return []
    if reads < min_reads:
        cause = f"there are fewer reads ({reads:,}) than --min-reads ({min_reads:,})"
    elif 2 * short > unexplained:
        cause = f"{short:,} reads are shorter than {MIN_AMPLICON} bases"
    else:
        cause = (
            f"too few reads are of one amplicon (--min-reads is {min_reads:,}); "
            "give more reads, or --kind genome if they are not amplicons"
        )
    outcome = f"{unexplained:,} of {reads:,} reads are in no OTU" if counts["otus"] else "no OTU was found"
    return [f"{outcome}, because {cause}"]


def memory_warning(counts: Mapping[str, Any]) -> str | None:
    """Return what the memory limit cost the run, or None if it was not reached."""
    if not counts.get("memory_limit_reached"):
        return None
    cost = "so the index was kept sparse and some overlaps may be missed"
    if counts.get("kind") == "amplicon":
        cost = f"so {counts['evicted_reads']:,} reads were let go early: rare OTUs may be missing or merged"
    elif counts["evicted_reads"]:
        cost = (
            f"so {counts['evicted_reads']:,} of the least useful reads were evicted: "
            "species may be merged or missing, and genome sizes too low"
        )
    return f"the memory limit was reached, {cost}; raise --max-memory if you can"
