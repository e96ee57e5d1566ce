from libc.stdint cimport int32_t, int64_t

from porestream._buffer cimport Buffer, SlotBuffers
from porestream.otu.graph._overlap_graph cimport OverlapGraph
from porestream.otu.overlap._align cimport Aligner, Alignment, LoneSeed, Positions, Walk
from porestream.otu.overlap._chains cimport Chainer
from porestream.otu.overlap._index cimport SeedHit, SeedIndex
from porestream.otu.overlap._packed cimport PackedRead


cdef enum:
    # The longest read that can be searched for or held.
    MAX_LENGTH = 1 << 23


# Checkpoints store each field under its name.
cdef struct HeldRead:
    bint is_held
    int32_t length
    int32_t density      # of the sketch that is in the index
    int32_t first_piece  # in the index


cdef class SearchBuffers:
    cdef list memory
    cdef Chainer chainer
    cdef Positions* seeds      # of the chain that is being queued
    cdef Walk* walks
    cdef SeedHit* first_hits   # as they were before chaining
    cdef LoneSeed* lone_seeds

    cdef void* allocate(self, size_t size) except NULL


cdef class Detector:
    cdef OverlapGraph graph
    cdef SeedIndex index
    cdef Buffer held_memory
    cdef HeldRead* held
    cdef SlotBuffers packed_reads
    cdef Py_ssize_t slots
    cdef bint has_feedback
    cdef public bint has_short_reads  # see short_reads.py
    cdef readonly int64_t reads, peak_reads, bases, sequence_bytes, seeds

    cdef int search(
        self, const PackedRead* query, int density, int64_t since, int32_t own_slot, SearchBuffers buffers,
        Alignment* found,
    ) noexcept nogil
    cdef Py_ssize_t keep_hits(self, SeedHit* hits, Py_ssize_t count, int64_t since, int32_t own_slot) noexcept nogil
    cdef void fetch_rows(self, int32_t slot) noexcept nogil
    cdef Positions positions_of(self, SeedHit hit) noexcept nogil
    cdef void queue(
        self, Aligner* aligner, int32_t target, const Positions* seeds, int count, Alignment* found
    ) noexcept nogil
    cdef int try_lone_seeds(
        self, Aligner* aligner, SearchBuffers buffers, int hit_count, Alignment* found, int count
    ) noexcept nogil
    cdef int hold(self, int32_t slot, const PackedRead* read, int density) except -1 nogil
    cdef void forget(self, int32_t slot) noexcept nogil
    cdef int add_to_index(self, int32_t slot) except -1 nogil
    cdef int extend_to(self, Py_ssize_t slot) except -1 nogil
    cdef bint holds(self, Py_ssize_t slot) noexcept nogil
    cdef int check_held(self, Py_ssize_t slot) except -1
    cdef PackedRead read_in(self, int32_t slot) noexcept nogil
