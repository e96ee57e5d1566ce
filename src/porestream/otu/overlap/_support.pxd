from libc.stdint cimport int32_t, int64_t, uint8_t

from porestream._buffer cimport Buffer, SlotBuffers
from porestream.otu.graph._overlap_graph cimport OverlapGraph
from porestream.otu.overlap._align cimport Alignment
from porestream.otu.overlap._calls cimport AlignedRead, Call
from porestream.otu.overlap._filter_thresholds cimport WINDOW_BITS


# Checkpoints store each field of these structs under its name.

cdef struct Window:
    # Reads that align right across this stretch of a stored read, and reads that fork from it there.
    uint8_t spans, forks


cdef struct Homolog:
    # An earlier read that aligns with a stored read, but diverges too much to be of the same genome.
    int64_t number
    int32_t other                    # its slot, as long as the read there has this number
    int32_t start, stop              # the aligned part of the stored read
    int32_t other_start, other_stop  # and of the earlier read, on its own strand
    float divergence


cdef struct Support:
    int32_t suspect_windows  # windows where reads fork and next to none spans: the read may be a chimera
    int32_t confirmed_forks  # forks where this read has no support and the other read has
    int32_t partners         # reads that have overlapped it
    int32_t homolog_count    # the earlier reads that were found to be its homologs
    int64_t arrival          # the bases streamed when it arrived
    int32_t repeat_length[2]  # how far in from its left and its right end it lies in a repeat
    int32_t repeat_forks[2]   # and how many forks say so
    float stated_error
    float usual_excess       # the mean divergence from its partners, beyond what errors explain
    float divergence         # the mean divergence from its partners
    bint needs_links         # it has just found its first partner, or ceased to be suspect
    bint has_alignment       # some of it has aligned with another read
    bint is_half_aligned     # half of it or more has aligned with one other read


cdef inline int32_t window_count(int32_t length) noexcept nogil:
    return (length >> WINDOW_BITS) + 1


cdef class SupportTable:
    cdef OverlapGraph graph
    cdef Buffer memory
    cdef Support* reads
    cdef SlotBuffers windows, homologs
    cdef int64_t homolog_count

    cdef int begin(self, int32_t slot, float stated_error, int64_t arrival) except -1 nogil
    cdef void end(self, int32_t slot) noexcept nogil
    cdef void learn(self, int32_t slot, const AlignedRead* read) noexcept nogil
    cdef void note_match(self, int32_t slot, const Alignment* alignment, Call call) noexcept nogil
    cdef void note_fork(self, int32_t slot, const Alignment* alignment, bint is_right) noexcept nogil
    cdef int note_homologs(self, int32_t slot, const AlignedRead* read) except -1 nogil
    cdef int make_room_for_homologs(self, int32_t slot) except -1 nogil
    cdef Homolog* homologs_of(self, int32_t slot) noexcept nogil
    cdef void note_span(self, int32_t slot, int32_t start, int32_t end) noexcept nogil
    cdef void count(self, int32_t slot, int32_t window, int spans, int forks) noexcept nogil
    cdef bint is_supported(self, int32_t slot, int32_t position) noexcept nogil
    cdef int32_t repeat_length(self, int32_t slot, int end) noexcept nogil
