from libc.stdint cimport int32_t, uint32_t

from porestream.otu.overlap._packed cimport PackedRead


cdef extern from "_sketch.h" nogil:
    enum:
        CHUNK_BLOCKS
        CHUNK_SEEDS

    ctypedef struct Seeds:
        uint32_t* hashes
        uint32_t* tags
        uint32_t* places
        int count


cdef void sketch(
    const PackedRead* read, int32_t first, int32_t stop, int density, int flank, Seeds* seeds
) noexcept nogil
