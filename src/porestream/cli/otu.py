"""porestream otu"""

import argparse
import sys
from typing import Any

from porestream.cli.arguments import Commands, add_command, add_result_folder, add_threads, positive
from porestream.io.progress import terminal_progress


def add_to(commands: Commands) -> None:
    parser = add_command(commands, "otu", "group raw reads into species, with no reference")
    parser.add_argument("reads", nargs="+", metavar="READS", help="FASTA, FASTQ, BAM or FAST5 files, folders, or -")
    add_result_folder(parser)
    parser.add_argument(
        "--max-memory", default="2G", metavar="SIZE", help="for the whole process, from 128M up (default: 2G)"
    )
    parser.add_argument("--split-reads", action="store_true", help="also write each OTU's reads to DIR/reads/")
    parser.add_argument(
        "--method",
        choices=("species", "components"),
        default="species",
        help="components are the paper's OTUs, which join species that share a repeat (default: species)",
    )
    parser.add_argument(
        "--no-feedback", dest="feedback", action="store_false", help="keep every read in memory, redundant or not"
    )
    parser.add_argument("--min-overlap", type=positive, default=500, metavar="BASES", help="(default: 500)")
    parser.add_argument("--min-reads", type=positive, default=10, metavar="N", help="in an OTU (default: 10)")
    add_threads(parser)
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> None:
    from porestream.otu.find import find_otus

    names = ("max_memory", "feedback", "method", "min_overlap", "min_reads", "split_reads", "threads", "force")
    options = {name: getattr(arguments, name) for name in names}
    with terminal_progress() as progress:
        summary = find_otus(arguments.reads, arguments.output, progress=progress, **options)
    print_outcome(summary)


def print_outcome(summary: dict[str, Any]) -> None:
    from porestream.otu.report import memory_warning

    if warning := memory_warning(summary):
        print(f"porestream: {warning}", file=sys.stderr)
    outcome = "reads: {reads:,}; OTUs: {otus:,}; unassigned: {unassigned_reads:,}; most stored: {peak_stored_reads:,}"
    print(outcome.format(**summary), file=sys.stderr)
