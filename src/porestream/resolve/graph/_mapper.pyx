"""Find where a read lies on the segments: look its seeds up, chain the matches, and align the bases between them.

Matches that are already certain are never aligned again, so the work follows a read's errors and not its length.
"""

cimport cython
from libc.stdint cimport int32_t, int64_t, uint32_t, uint64_t
from libc.stdlib cimport abs, qsort
from libc.string cimport memset

from porestream._buffer cimport Buffer
from porestream.resolve.graph._extension cimport Extension, extend, score_of
from porestream.resolve.graph._seeds cimport DENSE, PLACE_BITS, SEED_LENGTH, SeedIndex, find_seeds


cdef extern from *:
    void prefetch "__builtin_prefetch" (const void*) nogil

cdef enum:
    # A seed that occurs more often says little about the place.
    MAX_OCCURRENCES = 64
    # That limit is halved until a read has no more matches than this plus its bases, which bounds time and memory.
    SPARE_MATCHES = 20_000
    # The number of seeds by which memory is asked for ahead of its use.
    LOOK_AHEAD = 16
    # The slots of the table that finds the last match on a diagonal, and the bits of one pass of the sort.
    DIAGONAL_SLOTS = 1024
    RADIX_BITS = 8
    # Two matches of a chain are at most this far apart, which the poor stretch of a read seldom exceeds.
    MAX_GAP = 5000
    # A longer indel splits an alignment in two, so that it is seen.
    MAX_INDEL = 400
    # A match is tried after this many before it. More come between two of a chain only in a tandem repeat.
    MAX_PREDECESSORS = 48
    # A chain must match this many bases, which one seed that matches by chance does not.
    MIN_CHAIN_SCORE = 22
    # An alignment must score as 40 equal bases do.
    MIN_SCORE = 80
    # A stretch that cannot be aligned costs this, and 1 for each base of its longer side. A chain is split where it
    # has lost more than an indel of the greatest length costs.
    GAP_COST = 24
    MAX_LOSS = GAP_COST + MAX_INDEL
    # A chain is not aligned if it lies within an alignment that is this many times as long: it is a repeat in that.
    MAX_RIVAL_FACTOR = 2
    # The bases of all chains that are aligned, as a multiple of the read's length. This bounds the time.
    MAX_ALIGNED_FACTOR = 30
    # The mapping quality is highest for an alignment that beats its rival by a twentieth of its score, as a copy of a
    # repeat does that differs by 1%, and by four edits. It falls in proportion to either.
    MAX_QUALITY = 60
    SURE_LEAD_DIVISOR = 20
    SURE_LEAD = 28

# Seeds on one diagonal that overlap: `length` equal bases. Its `place` is where it starts in all segments, laid end
# to end and followed by their reverse complement.
cdef struct Match:
    int64_t place
    int32_t read_start, length

# The best chain that ends with a match: the match before it, or -1, and how many bases match, less the cost of gaps.
cdef struct Link:
    int32_t node, start, before, score
    bint is_taken

# The last match of a chain.
cdef struct Chain:
    int32_t score, last

cdef struct Alignment:
    int32_t read_start, read_end, node, start, end
    int32_t score, edits, compared, rival_score


@cython.final
cdef class Mapper:
    """Aligns reads to the segments of an index. One thread may use it at a time.

    An alignment that shares half with a better one is left out, unless it has `own_bases` of the read to itself.
    """

    cdef SeedIndex index
    cdef Buffer seed_buffer, match_buffer, spare_buffer, link_buffer, chain_buffer, alignment_buffer
    cdef const char* read
    cdef int own_bases, length, match_count, alignment_count
    cdef Match* matches
    cdef Link* links
    cdef Alignment* alignments

    def __cinit__(self, SeedIndex index not None, int own_bases):
        self.index, self.own_bases = index, own_bases
        self.seed_buffer, self.match_buffer = Buffer(0, on_heap=True), Buffer(0, on_heap=True)
        self.spare_buffer, self.link_buffer = Buffer(0, on_heap=True), Buffer(0, on_heap=True)
        self.chain_buffer, self.alignment_buffer = Buffer(0, on_heap=True), Buffer(0, on_heap=True)

    def hits(self, bytes read not None):
        """Return the best alignment of each part of the read, as a tuple with the fields of `Hit`."""
        cdef int count
        cdef Alignment one
        self.read, self.length = read, len(read)
        with nogil:
            self.find_matches()
            self.sort_matches()
            self.link_matches()
            self.align_chains()
            count = self.choose_primaries()
        return [
            (one.read_start, one.read_end, one.node, one.start, one.end, quality(one), one.edits / <double>one.compared)
            for one in self.alignments[:count]
        ]

    cdef int find_matches(self) except -1 nogil:
        cdef uint64_t* seeds = <uint64_t*>self.seed_buffer.reserve(self.length + LOOK_AHEAD * 2 + 1, sizeof(uint64_t))
        cdef int count = find_seeds(self.read, self.length, SEED_LENGTH, DENSE, 0, seeds)
        cdef int max_occurrences = MAX_OCCURRENCES
        memset(seeds + count, 0, 2 * LOOK_AHEAD * sizeof(uint64_t))
        while not self.look_up(seeds, count, max_occurrences):
            max_occurrences //= 2
        return 0

    cdef int look_up(self, const uint64_t* seeds, int count, int max_occurrences) except -1 nogil:
        """Make the matches of the seeds that occur at most so often. Return 0 if they are too many."""
        cdef const uint32_t* bucket_starts = self.index.bucket_starts
        cdef const uint64_t* indexed = self.index.seeds
        cdef const uint32_t* bucket
        cdef int shift = PLACE_BITS + self.index.bucket_shift, number, occurrences, read_start
        cdef int64_t last_place = 2 * self.index.starts[self.index.segments] - SEED_LENGTH, place
        cdef uint64_t place_mask = (<uint64_t>1 << PLACE_BITS) - 1, seed
        cdef uint64_t same[MAX_OCCURRENCES + 1]
        cdef uint32_t entry
        cdef int32_t last_on_diagonal[DIAGONAL_SLOTS]
        cdef int32_t* slot
        cdef Match* last
        memset(last_on_diagonal, -1, sizeof(last_on_diagonal))
        self.match_count = 0
        self.matches = <Match*>self.match_buffer.reserve(SPARE_MATCHES + self.length + MAX_OCCURRENCES, sizeof(Match))
        for number in range(count):
            prefetch(bucket_starts + (seeds[number + 2 * LOOK_AHEAD] >> shift))
            prefetch(indexed + bucket_starts[seeds[number + LOOK_AHEAD] >> shift])
            seed, occurrences = seeds[number], 0
            bucket = bucket_starts + (seed >> shift)
            for entry in range(bucket[0], bucket[1]):
                same[occurrences] = indexed[entry]
                occurrences += (indexed[entry] ^ seed) <= place_mask
                if occurrences > max_occurrences:
                    occurrences = 0
                    break
            read_start = (seed & place_mask) >> 1
            for entry in range(<uint32_t>occurrences):
                place = (same[entry] & place_mask) >> 1
                if (same[entry] ^ seed) & 1:
                    place = last_place - place
                slot = last_on_diagonal + ((place - read_start) & (DIAGONAL_SLOTS - 1))
                if slot[0] >= 0:
                    last = self.matches + slot[0]
                    # Seeds that only touch may lie in two segments.
                    if last.place - last.read_start == place - read_start and place < last.place + last.length:
                        last.length = read_start + SEED_LENGTH - last.read_start
                        continue
                slot[0], self.matches[self.match_count] = self.match_count, Match(place, read_start, SEED_LENGTH)
                self.match_count += 1
            if self.match_count > SPARE_MATCHES + self.length:
                return 0
        return 1

    cdef int sort_matches(self) except -1 nogil:
        """Sort by place, a digit at a time. Matches of one place stay in the read's order."""
        cdef Match* other = <Match*>self.spare_buffer.reserve(self.match_count + 1, sizeof(Match))
        cdef int32_t starts[1 << RADIX_BITS]
        cdef int shift = 0, number, digit, total
        while 2 * self.index.starts[self.index.segments] >> shift:
            memset(starts, 0, sizeof(starts))
            for number in range(self.match_count):
                starts[self.matches[number].place >> shift & ((1 << RADIX_BITS) - 1)] += 1
            total = 0
            for digit in range(1 << RADIX_BITS):
                starts[digit], total = total, total + starts[digit]
            for number in range(self.match_count):
                digit = self.matches[number].place >> shift & ((1 << RADIX_BITS) - 1)
                other[starts[digit]] = self.matches[number]
                starts[digit] += 1
            self.matches, other = other, self.matches
            shift += RADIX_BITS
        return 0

    cdef int link_matches(self) except -1 nogil:
        """Give each match its node, and the match before it in the best chain."""
        cdef const int64_t* starts = self.index.starts
        cdef int64_t total = starts[self.index.segments], node_start = 0, node_end = 0
        cdef int number, before, first_of_node = 0, node = 0, segment, on_read, on_node, drift, score
        cdef Match match, earlier
        cdef Link link
        self.links = <Link*>self.link_buffer.reserve(self.match_count + 1, sizeof(Link))
        for number in range(self.match_count):
            match = self.matches[number]
            if match.place >= node_end:
                first_of_node = number
                if match.place < total:
                    segment = self.index.segment_at(match.place)
                    node, node_start, node_end = 2 * segment, starts[segment], starts[segment + 1]
                else:
                    segment = self.index.segment_at(2 * total - 1 - match.place)
                    node = 2 * segment + 1
                    node_start, node_end = 2 * total - starts[segment + 1], 2 * total - starts[segment]
            link = Link(node, match.place - node_start, -1, match.length, False)
            for before in range(number - 1, max(first_of_node, number - MAX_PREDECESSORS) - 1, -1):
                earlier = self.matches[before]
                # From the end of one match to the end of the other.
                on_read = match.read_start + match.length - earlier.read_start - earlier.length
                on_node = link.start + match.length - self.links[before].start - earlier.length
                if on_node - match.length > MAX_GAP:
                    break
                drift = abs(on_read - on_node)
                if min(on_read, on_node) <= 0 or drift > MAX_INDEL:
                    continue
                score = self.links[before].score + min(match.length, on_read, on_node) - (drift + 7) // 8
                if score > link.score:
                    link.before, link.score = before, score
            self.links[number] = link
        return 0

    cdef int align_chains(self) except -1 nogil:
        """Align the chains, the best first. A chain ends where it runs into a better one."""
        cdef Chain* chains = <Chain*>self.chain_buffer.reserve(self.match_count + 1, sizeof(Chain))
        cdef int count = 0, number, first, last, match, read_start, read_end
        cdef int64_t bases_left = <int64_t>MAX_ALIGNED_FACTOR * self.length
        for match in range(self.match_count):
            if self.links[match].score >= MIN_CHAIN_SCORE:
                chains[count] = Chain(self.links[match].score, match)
                count += 1
        qsort(chains, count, sizeof(Chain), better_chain_first)
        self.alignment_count = 0
        for number in range(count):
            first = last = match = chains[number].last
            while match >= 0 and not self.links[match].is_taken:
                self.links[match].is_taken = True
                first, match = match, self.links[match].before
            if match == last or chains[number].score - (self.links[match].score if match >= 0 else 0) < MIN_CHAIN_SCORE:
                continue
            read_start = self.matches[first].read_start
            read_end = self.matches[last].read_start + self.matches[last].length
            if bases_left > 0 and not self.is_within_a_longer_alignment(read_start, read_end):
                bases_left -= read_end - read_start
                self.align_chain(first, last)
        return 0

    cdef bint is_within_a_longer_alignment(self, int read_start, int read_end) noexcept nogil:
        cdef Alignment one
        for one in self.alignments[:self.alignment_count]:
            if one.read_start <= read_start and read_end <= one.read_end:
                if one.read_end - one.read_start > MAX_RIVAL_FACTOR * (read_end - read_start):
                    return True
        return False

    cdef int align_chain(self, int first, int last) except -1 nogil:
        """Add the best scoring pieces of a chain. A piece grows backwards, and ends where it has lost too much."""
        cdef int node = self.links[last].node, match = last, length, overlap, read_end, end, cost
        cdef const char* bases = self.index.bases[node]
        cdef Alignment piece, best
        cdef Extension gap, rest
        piece = best = self.as_alignment(last)
        while match != first:
            match = self.links[match].before
            # Two matches can share bases where an indel lies in a short repeat.
            read_end = self.matches[match].read_start + self.matches[match].length
            end = self.links[match].start + self.matches[match].length
            overlap = max(0, read_end - piece.read_start, end - piece.start)
            read_end, end, length = read_end - overlap, end - overlap, self.matches[match].length - overlap
            if length <= 0:
                continue
            gap = extend(self.read + read_end, piece.read_start - read_end, bases + end, piece.start - end, False, True)
            cost = 0
            if read_end + gap.on_read < piece.read_start or end + gap.on_node < piece.start:
                rest = extend(
                    self.read + piece.read_start,
                    piece.read_start - read_end - gap.on_read,
                    bases + piece.start,
                    piece.start - end - gap.on_node,
                    True,
                    False,
                )
                gap = Extension(gap.on_read + rest.on_read, gap.on_node + rest.on_node, gap.edits + rest.edits)
                cost = GAP_COST + max(piece.read_start - read_end - gap.on_read, piece.start - end - gap.on_node)
            add_to(&piece, gap)
            piece.score -= cost
            if cost > MAX_LOSS or piece.score < max(0, best.score - MAX_LOSS):
                self.add_alignment(best)
                piece = best = self.as_alignment(match)
                continue
            add_to(&piece, Extension(length, length, 0))
            piece.read_start, piece.start = read_end - length, end - length
            if piece.score > best.score:
                best = piece
        return self.add_alignment(best)

    cdef Alignment as_alignment(self, int match) noexcept nogil:
        cdef int read_start = self.matches[match].read_start, length = self.matches[match].length
        cdef int node = self.links[match].node, start = self.links[match].start
        return Alignment(read_start, read_start + length, node, start, start + length, 2 * length, 0, length, 0)

    cdef int add_alignment(self, Alignment one) except -1 nogil:
        """Extend a piece of a chain beyond its outermost matches, and keep it if it scores enough."""
        cdef const char* bases = self.index.bases[one.node]
        cdef int node_length = self.index.starts[(one.node >> 1) + 1] - self.index.starts[one.node >> 1]
        cdef Extension before, after
        before = extend(self.read + one.read_start, one.read_start, bases + one.start, one.start, True, False)
        after = extend(
            self.read + one.read_end, self.length - one.read_end, bases + one.end, node_length - one.end, False, False
        )
        add_to(&one, before)
        add_to(&one, after)
        one.read_start, one.start = one.read_start - before.on_read, one.start - before.on_node
        one.read_end, one.end = one.read_end + after.on_read, one.end + after.on_node
        if one.score >= MIN_SCORE:
            self.alignments = <Alignment*>self.alignment_buffer.reserve(self.alignment_count + 1, sizeof(Alignment))
            self.alignments[self.alignment_count] = one
            self.alignment_count += 1
        return 0

    cdef int choose_primaries(self) noexcept nogil:
        """Move the alignments to the front that are no rival of a better one, and return their number."""
        cdef int count = 0, number, shared, own
        cdef Alignment one, other
        cdef Alignment* better
        if self.alignment_count:
            qsort(self.alignments, self.alignment_count, sizeof(Alignment), better_alignment_first)
        for one in self.alignments[:self.alignment_count]:
            better, own = NULL, one.read_end - one.read_start
            for number in range(count):
                other = self.alignments[number]
                shared = min(one.read_end, other.read_end) - max(one.read_start, other.read_start)
                own -= max(0, shared)
                if not better and 2 * shared > min(one.read_end - one.read_start, other.read_end - other.read_start):
                    better = self.alignments + number
            if not better or own >= self.own_bases:
                self.alignments[count] = one
                count += 1
            elif not is_same_place(one, better[0]):
                better.rival_score = max(better.rival_score, one.score)
        return count


cdef inline void add_to(Alignment* alignment, Extension part) noexcept nogil:
    alignment.score += score_of(part)
    alignment.edits += part.edits
    # Of the columns of an alignment, about a third of those with an edit have no base of the node.
    alignment.compared += part.on_node + part.edits // 3


cdef inline bint is_same_place(Alignment one, Alignment other) noexcept nogil:
    """Return whether two alignments start or end together. Two chains of one place are extended to the same ends."""
    return one.node == other.node and (
        (one.read_start == other.read_start and one.start == other.start)
        or (one.read_end == other.read_end and one.end == other.end)
    )


cdef inline int quality(Alignment one) noexcept nogil:
    cdef int lead = one.score - one.rival_score
    return min(MAX_QUALITY, <int64_t>MAX_QUALITY * lead // max(SURE_LEAD, one.score // SURE_LEAD_DIVISOR))


cdef int better_chain_first(const void* one, const void* other) noexcept nogil:
    cdef const Chain* first = <const Chain*>one
    cdef const Chain* second = <const Chain*>other
    return second.score - first.score or first.last - second.last


cdef int better_alignment_first(const void* one, const void* other) noexcept nogil:
    """Ties are broken by place, since libraries differ in the order that they leave them in."""
    cdef const Alignment* first = <const Alignment*>one
    cdef const Alignment* second = <const Alignment*>other
    return (
        second.score - first.score
        or first.node - second.node
        or first.read_start - second.read_start
        or first.start - second.start
        or first.read_end - second.read_end
        or first.end - second.end
        or first.edits - second.edits
        or first.compared - second.compared
    )
