"""Read GFA 1, FASTG, Velvet's LastGraph and contigs in FASTA, which are recognised by content."""

import io
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import chain
from typing import NamedTuple

from porestream.errors import PorestreamError
from porestream.formats.genomes import reverse_complement
from porestream.formats.reads import UPPER_CASE_DNA, first_word
from porestream.formats.streams import Stream, StrPath, open_stream

MOST_SEGMENTS = 5_000_000
LARGEST_FILE = 6_000_000_000
LONGEST_LINE = 500_000_000

# Overlaps are k or k - 1 bases long, and short-read assemblers take no larger k.
_LONGEST_GUESSED_OVERLAP = 255
_FASTG_NAME = re.compile(r"(?:EDGE|NODE)_([^_]+)_length_")
_FASTG_DEPTH = re.compile(r"_cov_(\d+(?:\.\d+)?(?:e[+-]?\d+)?)")
# A contig's depth in the header of SPAdes or Velvet, Unicycler, MEGAHIT, Shovill, and SKESA.
_CONTIG_DEPTH = re.compile(r"(?:_cov_|\bdepth=|\bmulti=|\bcov=|^Contig_\d+_)(\d+(?:\.\d+)?(?:e[+-]?\d+)?)")
_CONTIG_IS_CIRCULAR = re.compile(r"\bcircular=true\b|^Contig_\S+_Circ\b", re.IGNORECASE)
# A file is surveyed in pieces of this size.
_PIECE_BYTES = 1 << 20

Lines = Iterator[tuple[int, bytes]]


class Segment(NamedTuple):
    name: str
    sequence: bytes
    depth: float  # 0 if the file does not give it


class Link(NamedTuple):
    """`target` can follow `source`. Both are nodes: twice a segment's place in the file, plus 1 if it is reversed."""

    source: int
    target: int
    overlap: int


@dataclass
class GraphFile:
    """A file's segments and links, in its order. `node_named` has every name by which the file knows a segment."""

    segments: list[Segment] = field(default_factory=list)
    links: list[Link] = field(default_factory=list)
    node_named: dict[str, int] = field(default_factory=dict)
    is_from_contigs: bool = False  # whether the file is plain FASTA


class GraphSize(NamedTuple):
    bases: int
    segments: int
    links: int


class _NamedLink(NamedTuple):
    """A link as a line gives it, perhaps before its segments. `overlap` is None if the line has none."""

    line: int
    source: str
    source_is_reverse: bool
    target: str
    target_is_reverse: bool
    overlap: int | None


class _BadLineError(Exception):
    def __init__(
        self, line: int, cause: str, remedy: str = "the file is cut short or damaged, so copy it again"
    ) -> None:
        super().__init__(f"line {line}: {cause}; {remedy}")


def read_graph(path: StrPath) -> GraphFile:
    """Return the segments and links of a graph file, which may be compressed."""
    with open_stream(path) as stream:
        lines = _lines(stream)
        try:
            first = next(lines, (0, b""))
            if re.match(rb"[HSLPJWC]\t|#(?!FASTG)", first[1]):
                graph = _read_gfa(chain([first], lines))
            elif first[1].startswith(b">") and not _has_links(first[1]):
                graph = _read_contigs(chain([first], lines))
            elif first[1].startswith((b">", b"#FASTG")):
                graph = _read_fastg(chain([first], lines))
            elif re.fullmatch(rb"\d+\s+\d+\s+\d{1,3}(\s+\d+)?", first[1]):
                graph = _read_last_graph(lines, int(first[1].split()[2]))
            else:
                is_utf16 = first[1].startswith((b"\xff\xfe", b"\xfe\xff"))
                problem = "this is UTF-16 text" if is_utf16 else "this is not an assembly graph"
                raise PorestreamError(f"{stream.label}: {problem}; give GFA 1, FASTG, LastGraph or FASTA as text")
        except _BadLineError as error:
            raise PorestreamError(f"{stream.label}, {error}") from None
    if not any(segment.sequence for segment in graph.segments):
        raise PorestreamError(f"{stream.label}: the graph has no sequence; give the assembler's final graph")
    return graph


def survey_graph(path: StrPath) -> GraphSize:
    """Return about the size of the graph in a file, or more, without holding it in memory."""
    bases = segments = links = 0
    with open_stream(path) as stream:
        while piece := stream.read(_PIECE_BYTES):
            bases += len(piece)
            segments += sum(map(piece.count, (b"\nS\t", b"\n>", b"\nNODE")))
            links += sum(map(piece.count, (b"\nL\t", b"\nARC", b" L:", b";\n")))
    return GraphSize(bases, segments + 1, links)


def _lines(stream: Stream) -> Lines:
    """Yield each line that is not blank, after its number."""
    file, number, size = io.BufferedReader(stream, 1 << 18), 0, 0
    while line := file.readline(LONGEST_LINE):
        number, size = number + 1, size + len(line)
        if len(line) == LONGEST_LINE or size > LARGEST_FILE:
            raise _BadLineError(
                number,
                f"the limit is {LONGEST_LINE:,} bytes in a line and {LARGEST_FILE:,} in all",
                "give a smaller graph",
            )
        if line := line.strip():
            yield number, line


def _text(name: bytes) -> str:
    return name.decode(errors="backslashreplace")


def _number(line: int, text: bytes | str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not 0 <= value < 1e18:
        shown = _text(text) if isinstance(text, bytes) else text
        raise _BadLineError(line, f"{shown[:30]!r} is not a depth or a count")
    return value


def _add_segment(graph: GraphFile, line: int, name: str, sequence: bytes, depth: float) -> int:
    if name in graph.node_named:
        raise _BadLineError(line, f"the segment {name!r} comes twice", "give one graph, whose names are unique")
    if sequence and not sequence.isalpha():
        raise _BadLineError(line, f"the segment {name!r} has something else than letters for its sequence")
    if len(graph.segments) == MOST_SEGMENTS:
        raise _BadLineError(line, f"over {MOST_SEGMENTS:,} segments, which is the limit", "clean the graph first")
    node = graph.node_named[name] = 2 * len(graph.segments)
    graph.segments.append(Segment(name, sequence.translate(UPPER_CASE_DNA), depth))
    return node


def _add_links(graph: GraphFile, links: list[_NamedLink]) -> None:
    """Check the links against the segments, which must all have been added, and add them."""
    pairs = []
    for link in links:
        for name in (link.source, link.target):
            if name not in graph.node_named:
                raise _BadLineError(link.line, f"a link names the segment {name!r}, which the graph lacks")
        source = graph.node_named[link.source] ^ link.source_is_reverse
        target = graph.node_named[link.target] ^ link.target_is_reverse
        if link.overlap and link.overlap > min(_length(graph, source), _length(graph, target)):
            raise _BadLineError(link.line, f"a link overlaps by {link.overlap}, which is more than a segment has")
        pairs.append((source, target))
    guessed = _common_overlap(graph, [pair for pair, link in zip(pairs, links, strict=True) if link.overlap is None])
    for (source, target), link in zip(pairs, links, strict=True):
        graph.links.append(Link(source, target, guessed if link.overlap is None else link.overlap))


def _length(graph: GraphFile, node: int) -> int:
    return len(graph.segments[node >> 1].sequence)


def _both_strands(graph: GraphFile) -> list[bytes]:
    """Return the sequence of each node."""
    return [one for segment in graph.segments for one in (segment.sequence, reverse_complement(segment.sequence))]


def _common_overlap(graph: GraphFile, pairs: list[tuple[int, int]]) -> int:
    """Return the longest overlap that fits all these pairs of nodes. A format that gives none has one for all links."""
    if not pairs:
        return 0
    longest = min(_LONGEST_GUESSED_OVERLAP, *(_length(graph, node) - 1 for pair in pairs for node in pair))
    sequences = _both_strands(graph)
    for size in range(longest, 0, -1):
        if all(sequences[source][-size:] == sequences[target][:size] for source, target in pairs):
            return size
    return 0


def _read_gfa(lines: Lines) -> GraphFile:
    """Paths, jumps and containments are passed over."""
    graph, links = GraphFile(), list[_NamedLink]()
    for number, line in lines:
        fields = line.split(b"\t")
        if fields[0] == b"S" and len(fields) > 1:
            has_sequence = len(fields) > 2 and fields[2] != b"*"
            tags = {tag[:2].upper(): tag[5:] for tag in fields[3:] if tag[2:3] == b":"}
            if has_sequence and fields[2].isdigit():
                raise _BadLineError(number, "this is GFA 2", "convert it to GFA 1")
            if not has_sequence and tags.get(b"LN", b"0") != b"0":
                raise _BadLineError(number, "a segment has a length and no sequence", "give the graph with sequences")
            sequence = fields[2] if has_sequence else b""
            _add_segment(graph, number, _text(fields[1]), sequence, _gfa_depth(number, tags, len(sequence)))
        elif fields[0] == b"L" and len(fields) > 4 and fields[2] in (b"+", b"-") and fields[4] in (b"+", b"-"):
            source, target = _text(fields[1]), _text(fields[3])
            overlap = _gfa_overlap(number, fields[5] if len(fields) > 5 else b"*")
            links.append(_NamedLink(number, source, fields[2] == b"-", target, fields[4] == b"-", overlap))
        elif fields[0] in (b"S", b"L") or not (len(fields[0]) == 1 or line.startswith(b"#")):
            raise _BadLineError(number, "this is no whole GFA line")
    _add_links(graph, links)
    return graph


def _gfa_depth(line: int, tags: dict[bytes, bytes], length: int) -> float:
    """Return a segment's depth from a tag that gives it, or else from a count of k-mers, reads or fragments."""
    for tag in (b"DP", b"KM"):
        if tag in tags:
            return _number(line, tags[tag])
    for tag in (b"KC", b"RC", b"FC"):
        if tag in tags:
            return _number(line, tags[tag]) / max(1, length)
    return 0.0


def _gfa_overlap(line: int, cigar: bytes) -> int | None:
    if cigar == b"*":
        return None
    if not re.fullmatch(rb"(\d{1,9}[MIDNSHPX=])+", cigar):
        raise _BadLineError(line, f"{_text(cigar[:30])!r} is not an overlap")
    return sum(map(int, re.findall(rb"(\d+)[MIX=]", cigar)))


def _fasta_records(lines: Lines) -> Iterator[tuple[int, str, bytes]]:
    """Yield each record's first line number, header and sequence."""
    start, header, parts = 0, "", list[bytes]()
    for number, line in chain(lines, [(0, b">")]):
        if line.startswith(b">"):
            if start:
                yield start, header, b"".join(parts)
            start, header, parts = number, _text(line[1:]), []
        elif not line.startswith(b"#"):
            parts.append(line)


def _has_links(header: bytes) -> bool:
    """Return whether a first header is that of FASTG or of BCALM, and not that of a plain contig."""
    first, *words = header.split()
    return first.endswith(b";") or any(word.upper().startswith(b"LN:") for word in words)


def _read_contigs(lines: Lines) -> GraphFile:
    """The only links are those that close a contig which its header calls circular."""
    graph = GraphFile(is_from_contigs=True)
    for number, header, sequence in _fasta_records(lines):
        if not (name := first_word(header)):
            raise _BadLineError(number, "a contig has no name", "give each contig a name of its own")
        found = _CONTIG_DEPTH.search(header)
        node = _add_segment(graph, number, name, sequence, _number(number, found[1]) if found else 0)
        if sequence and _CONTIG_IS_CIRCULAR.search(header):
            graph.links.append(Link(node, node, 0))
    return graph


def _read_fastg(lines: Lines) -> GraphFile:
    """A segment is listed on both strands, the reverse one with a '. FASTA with BCALM's links is read too."""
    graph, links = GraphFile(), list[_NamedLink]()
    aliases, listed = dict[str, int](), set[str]()
    for number, header, sequence in _fasta_records(lines):
        first, *words = header.split() or [""]
        own, _, following = first.removesuffix(";").partition(":")
        name, is_reverse = own.removesuffix("'"), own.endswith("'")
        tags = {word[:2].upper().encode(): word[5:].encode() for word in words if word[2:3] == ":"}
        if not first.endswith(";") and b"LN" not in tags:
            raise _BadLineError(number, "this header is not of FASTG, as the first is")
        if name not in aliases or own in listed:
            found = _FASTG_DEPTH.search(name)
            depth = _number(number, found[1]) if found else _gfa_depth(number, tags, len(sequence))
            forward = reverse_complement(sequence.translate(UPPER_CASE_DNA)) if is_reverse else sequence
            aliases[name] = _add_segment(graph, number, name, forward, depth)
        listed.add(own)
        aliases[own] = aliases[first] = aliases[name] ^ is_reverse
        for target in filter(None, following.split(",")):
            links.append(_NamedLink(number, name, is_reverse, target.removesuffix("'"), target.endswith("'"), None))
        for found in filter(None, (re.fullmatch(r"L:([+-]):(.+):([+-])", word) for word in words)):
            links.append(_NamedLink(number, name, found[1] == "-", found[2], found[3] == "-", None))
    _add_links(graph, links)
    _shorten_names(graph)
    graph.node_named = aliases | {segment.name: 2 * place for place, segment in enumerate(graph.segments)}
    return graph


def _shorten_names(graph: GraphFile) -> None:
    """Turn each name like EDGE_7_length_900_cov_3.5 into 7, unless two would then be the same."""
    renamed = []
    for segment in graph.segments:
        found = _FASTG_NAME.match(segment.name)
        renamed.append(segment._replace(name=found[1]) if found else segment)
    if len({segment.name for segment in renamed}) == len(renamed):
        graph.segments = renamed


def _read_last_graph(lines: Lines, k: int) -> GraphFile:
    """A NODE record has only the last base of each of its k-mers, on each strand."""
    graph, links = GraphFile(), list[_NamedLink]()
    for number, line in lines:
        fields = line.split()
        if fields[0] == b"NODE" and len(fields) > 3 and k:
            forward, reverse = (next(lines, (0, b""))[1].upper() for _ in range(2))
            if not len(forward) == len(reverse) == _number(number, fields[2]) > 0:
                raise _BadLineError(number, "a node's sequences are not of its length")
            start = reverse_complement(reverse)[: k - 1].ljust(k - 1, b"N")
            depth = sum(_number(number, count) for count in fields[3::2]) / len(forward)
            _add_segment(graph, number, _text(fields[1]), start + forward, depth)
        elif fields[0] == b"ARC" and len(fields) > 2:
            source, target = map(_text, fields[1:3])
            links.append(
                _NamedLink(number, source.lstrip("-"), source[0] == "-", target.lstrip("-"), target[0] == "-", k - 1)
            )
        elif fields[0] in (b"NR", b"SEQ"):
            break
        else:
            raise _BadLineError(number, "this is no whole LastGraph line")
    _add_links(graph, links)
    _fill_in_short_segments(graph, k - 1)
    return graph


def _fill_in_short_segments(graph: GraphFile, overlap: int) -> None:
    """Replace the Ns in the middle of segments of under k - 1 k-mers. Only their neighbours have those bases."""
    sequences = _both_strands(graph)
    following: list[list[int]] = [[] for _ in sequences]
    for link in graph.links:
        following[link.source].append(link.target)
        following[link.target ^ 1].append(link.source ^ 1)
    waiting = [node for node, sequence in enumerate(sequences) if len(sequence) < 2 * overlap]
    while waiting:
        node = waiting.pop()
        known = sequences[node]
        for before in following[node ^ 1]:
            theirs = sequences[before ^ 1][-overlap:]
            start = bytes(other if own == ord("N") else own for own, other in zip(known, theirs, strict=False))
            known = start + known[overlap:]
        if known != sequences[node]:
            sequences[node], sequences[node ^ 1] = known, reverse_complement(known)
            waiting += [*following[node], *following[node ^ 1], node ^ 1]
    graph.segments = [segment._replace(sequence=sequences[2 * place]) for place, segment in enumerate(graph.segments)]
