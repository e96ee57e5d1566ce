"""Sample the k-mers of a sequence by their hashes, and index those of a graph's segments."""

cimport cython
from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t

from porestream._buffer cimport Buffer

cdef enum:
    # Further than this from a segment's ends, the index has only one k-mer in eight. A hit there is long or of no use.
    DENSE_END = 2000
    SPARSE = (1 << HASH_BITS) // 8
    # A segment's seeds are found in pieces of this many bases.
    PIECE = 1 << 16
    # The seeds of a bucket then lie within one or two cache lines.
    SEEDS_PER_BUCKET = 2
    # A seed of the longest k leaves 28 bits for its position.
    LONGEST_K = 17
    LONGEST_SEQUENCE = 1 << 28

# Odd, so that no two k-mers have the same hash.
cdef uint64_t MULTIPLIER = 0x9E3779B97F4A7C15
cdef uint64_t OFFSET = 0x2545F4914F6CDD1D


cdef Py_ssize_t find_seeds(
    const char* bases, Py_ssize_t length, int k, uint64_t limit, uint64_t first_position, uint64_t* seeds
) noexcept nogil:
    """Write a seed for each k-mer whose hash is under `limit`, and return their number. `seeds` has room for `length`.

    The hash has 2k bits and is the same for both strands, so k must be odd. K-mers with other letters are left out.
    """
    cdef uint64_t mask = (<uint64_t>1 << 2 * k) - 1, forward = 0, reverse = 0, code, hashed, is_reverse
    cdef Py_ssize_t count = 0, position, first_whole = k - 1
    cdef uint8_t letter
    for position in range(length):
        letter = bases[position]
        # Bits 1 and 2 of A, C, T and G are 0, 1, 2 and 3.
        code = letter >> 1 & 3
        if letter != <uint8_t>(0x47544341 >> 8 * code):
            first_whole = position + k
        forward = (forward << 2 | code) & mask
        reverse = reverse >> 2 | (code ^ 2) << 2 * (k - 1)
        is_reverse = reverse < forward
        hashed = (min(forward, reverse) * MULTIPLIER + OFFSET) & mask
        seeds[count] = hashed << (64 - 2 * k) | (first_position + position + 1 - k) << 1 | is_reverse
        count += (hashed < limit) & (position >= first_whole)
    return count


def sampled_kmers(bytes sequence not None, int k, double share):
    """Return, as 64-bit words, the hashes of that share of a sequence's k-mers. Both strands give the same ones."""
    if not (0 < k <= LONGEST_K and k % 2 and len(sequence) < LONGEST_SEQUENCE):
        raise ValueError("k must be odd and at most 17, and the sequence under 2^28 bases")
    cdef Buffer buffer = Buffer((len(sequence) + 1) * sizeof(uint64_t), on_heap=True)
    cdef uint64_t* seeds = <uint64_t*>buffer.data
    cdef Py_ssize_t number, count
    count = find_seeds(sequence, len(sequence), k, <uint64_t>(share * (<uint64_t>1 << 2 * k)), 0, seeds)
    for number in range(count):
        seeds[number] >>= 64 - 2 * k
    return (<char*>seeds)[:count * sizeof(uint64_t)]


def expected_seeds(Py_ssize_t length):
    """Return about how many seeds the index has for a segment of this length."""
    cdef Py_ssize_t dense = min(length, 2 * DENSE_END)
    return (dense * DENSE + (length - dense) * SPARSE) >> HASH_BITS


@cython.final
cdef class SeedIndex:
    """The seeds of the segments whose nodes have these sequences. It does not change, so threads may share it."""

    def __cinit__(self, list sequences not None):
        cdef Py_ssize_t node, bucket, expected = 0
        cdef uint32_t total = 0
        cdef bytes sequence
        self.sequences, self.segments = list(sequences), len(sequences) // 2
        self.tables = Buffer((self.segments + 1) * sizeof(int64_t) + len(sequences) * sizeof(char*))
        self.starts = <int64_t*>self.tables.data
        self.bases = <const char**>(self.starts + self.segments + 1)
        for node in range(2 * self.segments):
            sequence = self.sequences[node]
            self.bases[node] = sequence
            if node % 2:
                self.starts[node // 2 + 1] = self.starts[node // 2] + len(sequence)
                expected += expected_seeds(len(sequence))
        self.bucket_shift = HASH_BITS - 1  # With all its bits, a seed would be shifted by a whole word.
        while self.bucket_shift and (DENSE >> self.bucket_shift) * SEEDS_PER_BUCKET < expected:
            self.bucket_shift -= 1
        cdef Py_ssize_t buckets = (DENSE >> self.bucket_shift) + 1
        self.bucket_buffer = Buffer((buckets + 1) * sizeof(uint32_t))
        self.bucket_starts = <uint32_t*>self.bucket_buffer.data
        cdef Buffer found = Buffer((PIECE + SEED_LENGTH) * sizeof(uint64_t), on_heap=True)
        self.visit_seeds(<uint64_t*>found.data, True)
        # Each bucket is filled from its end, which leaves its start here.
        for bucket in range(buckets + 1):
            total += self.bucket_starts[bucket]
            self.bucket_starts[bucket] = total
        self.seed_buffer = Buffer(total * sizeof(uint64_t))
        self.seeds = <uint64_t*>self.seed_buffer.data
        self.visit_seeds(<uint64_t*>found.data, False)

    cdef void visit_seeds(self, uint64_t* found, bint is_counting) noexcept nogil:
        """Count each seed of each segment in its bucket, or else put it there."""
        cdef int segment
        cdef int64_t length, start, end, number, count
        cdef uint64_t limit
        cdef uint32_t* bucket
        for segment in range(self.segments):
            length, start = self.starts[segment + 1] - self.starts[segment], 0
            while start < length:
                if start < DENSE_END:
                    limit, end = DENSE, DENSE_END
                elif start < length - DENSE_END:
                    limit, end = SPARSE, min(start + PIECE, length - DENSE_END)
                else:
                    limit, end = DENSE, length
                count = find_seeds(
                    self.bases[2 * segment] + start,
                    min(end + SEED_LENGTH - 1, length) - start,
                    SEED_LENGTH,
                    limit,
                    self.starts[segment] + start,
                    found,
                )
                for number in range(count):
                    bucket = self.bucket_starts + (found[number] >> PLACE_BITS >> self.bucket_shift)
                    if is_counting:
                        bucket[0] += 1
                    else:
                        bucket[0] -= 1
                        self.seeds[bucket[0]] = found[number]
                start = end

    cdef int segment_at(self, int64_t position) noexcept nogil:
        """Return the segment that has this position."""
        cdef int low = 0, count = self.segments, half
        while count > 1:
            half = count // 2
            low += half if self.starts[low + half] <= position else 0
            count -= half
        return low
