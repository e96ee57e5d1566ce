from libc.stdint cimport int64_t, uint32_t, uint64_t

from porestream._buffer cimport Buffer

cdef enum:
    # Short enough that a read with one error in seven bases keeps a tenth of its k-mers.
    SEED_LENGTH = 15
    HASH_BITS = 2 * SEED_LENGTH
    # A seed is a word of 64 bits: the hash, the position of the k-mer's start, and 1 if the hash is its other strand's.
    PLACE_BITS = 64 - HASH_BITS
    # A k-mer is a seed if its hash is below this: one in three, so that short segments are found in noisy reads.
    DENSE = (1 << HASH_BITS) // 3


cdef Py_ssize_t find_seeds(
    const char* bases, Py_ssize_t length, int k, uint64_t limit, uint64_t first_position, uint64_t* seeds
) noexcept nogil


cdef class SeedIndex:
    cdef list sequences
    cdef Buffer tables, seed_buffer, bucket_buffer
    cdef int segments, bucket_shift
    cdef const char** bases  # by node
    cdef int64_t* starts  # by segment, and one more: its position in all segments, laid end to end
    cdef uint64_t* seeds  # by bucket
    cdef uint32_t* bucket_starts
    cdef void visit_seeds(self, uint64_t* found, bint is_counting) noexcept nogil
    cdef int segment_at(self, int64_t position) noexcept nogil
