"""porestream otu"""

import argparse

from porestream.cli.arguments import Commands, add_command, add_result_folder, add_threads, positive, tell
from porestream.cli.live import add_live_options, conclude, live_options

OUTCOME = "reads: {reads:,}; OTUs: {otus:,}; unassigned: {unassigned_reads:,}; most stored: {peak_stored_reads:,}"
GENOMES = "; kind: genome"
AMPLICONS = "; kind: amplicon; chimeras: {chimeric_reads:,}"
NAMES = "; named OTUs: {named_otus:,}; to species: {species_otus:,}"
HOST = "; host reads left out: {host_reads:,}"


def add_to(commands: Commands) -> None:
    parser = add_command(commands, "otu", "group raw reads into species, with no reference")
    parser.add_argument(
        "reads", nargs="+", metavar="READS", help="FASTA, FASTQ, SAM, BAM, CRAM or FAST5 files, folders, or -"
    )
    add_result_folder(parser)
    parser.add_argument(
        "--kind",
        choices=("auto", "genome", "amplicon"),
        default="auto",
        help="whole-genome reads, or amplicons such as 16S, ITS or COI (default: seen from the first reads)",
    )
    parser.add_argument(
        "--identity",
        type=float,
        metavar="SHARE",
        help="how alike an amplicon OTU's true sequences are; 1 gives exact variants (default: 0.987, for species)",
    )
    parser.add_argument("--references", metavar="DB", help="name the OTUs by a database from `porestream references`")
    parser.add_argument(
        "--host", metavar="GENOME", help="count this genome's reads and keep them out: FASTA, or its .pshost sketch"
    )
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
    parser.add_argument(
        "--min-overlap", type=positive, metavar="BASES", help="(default: 500, or less if many reads are short)"
    )
    parser.add_argument("--min-reads", type=positive, default=10, metavar="N", help="in an OTU (default: 10)")
    add_threads(parser)
    add_live_options(parser)
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    from porestream.otu.find_otus import find_otus
    from porestream.otu.warnings import memory_warning

    names = (
        "kind",
        "identity",
        "references",
        "host",
        "max_memory",
        "feedback",
        "method",
        "min_overlap",
        "min_reads",
        "split_reads",
    )
    with live_options(arguments) as options:
        summary = find_otus(
            arguments.reads, arguments.output, **{name: getattr(arguments, name) for name in names}, **options
        )

    if warning := memory_warning(summary):
        tell(warning)
    outcome = OUTCOME + (AMPLICONS if summary["kind"] == "amplicon" else GENOMES)
    outcome += HOST if "host" in summary else ""
    return conclude(summary, outcome + NAMES if "references" in summary else outcome)
