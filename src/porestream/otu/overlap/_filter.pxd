from libc.stdint cimport int32_t, int64_t

from porestream.otu.graph._overlap_graph cimport OverlapGraph
from porestream.otu.overlap._align cimport Alignment
from porestream.otu.overlap._calls cimport AlignedRead
from porestream.otu.overlap._support cimport SupportTable
from porestream.otu.overlap._filter_thresholds cimport CALIBRATION_SAMPLES


# Checkpoints store each field under its name.
cdef struct Sample:
    float query_error, target_error  # as stated by the qualities, or negative
    float divergence


cdef class OverlapFilter:
    cdef OverlapGraph graph
    cdef SupportTable support
    cdef int32_t min_overlap
    cdef public int32_t shortest_read  # that is stored: `min_overlap`, or less in a stream of short reads
    cdef float slope, intercept, usual_error
    cdef readonly float tolerance
    cdef Sample samples[CALIBRATION_SAMPLES]
    cdef int64_t sample_count

    cdef void call_overlaps(self, AlignedRead* read) noexcept nogil
    cdef bint is_short_pair(self, const AlignedRead* read, const Alignment* alignment) noexcept nogil
    cdef bint is_short_overlap(self, const AlignedRead* read, const Alignment* alignment) noexcept nogil
    cdef float excess_of(self, const AlignedRead* read, const Alignment* alignment) noexcept nogil
    cdef int relation_of(self, const AlignedRead* read, const Alignment* alignment) noexcept nogil
    cdef int choose_best(self, const AlignedRead* read, float least_excess) noexcept nogil
    cdef bint has_container(self, const AlignedRead* read) noexcept nogil
    cdef bint is_covered_deeply(self, const AlignedRead* read) noexcept nogil
    cdef bint is_poor_and_covered(self, const AlignedRead* read) noexcept nogil
    cdef bint is_covered(self, const AlignedRead* read, int min_partners) noexcept nogil
    cdef void take_sample(self, const AlignedRead* read) noexcept nogil
