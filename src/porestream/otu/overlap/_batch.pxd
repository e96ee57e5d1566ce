from libc.stdint cimport int32_t, int64_t, uint8_t

from porestream._buffer cimport Buffer
from porestream.otu.overlap._align cimport Alignment
from porestream.otu.overlap._packed cimport PackedRead


cdef struct BatchRead:
    const uint8_t* letters    # until it is packed
    const uint8_t* qualities  # likewise, or NULL
    PackedRead packed
    int density               # of its sketch
    Alignment* alignments     # with room for twice MAX_ALIGNMENTS
    int alignment_count
    float stated_error        # the mean error rate by its qualities, or negative
    bint is_searchable        # it is long enough to align, and not of low complexity
    bint is_low_complexity, has_other_letters
    int32_t slot              # where it was stored, or NO_SLOT


cdef class Batch:
    cdef BatchRead* reads
    cdef Buffer read_memory, packed_memory
    cdef readonly int size
    cdef readonly int64_t bases
    cdef public int density
    cdef int next_to_search
