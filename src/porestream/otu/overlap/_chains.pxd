from libc.stdint cimport int32_t, uint8_t

from porestream.otu.overlap._index cimport SeedHit


cdef enum:
    NO_HIT = -1
    # The sizes of the two hash tables in a Chainer. There are fewer hits than CELLS.
    TALLIES = 1 << 16
    CELLS = 1 << 17


cdef struct Chain:
    int32_t score
    int32_t last_hit
    int32_t target    # as in SeedHit


cdef struct ChainEnd:
    # The best chain that ends in a hit.
    int32_t score
    int32_t previous     # the hit before this one in that chain
    int32_t earlier_hit  # the hit before this one on the same read and strand
    int32_t best_hit     # of this and those, the one with the best chain; NO_HIT once a later hit has taken over


cdef struct Chainer:
    SeedHit* hits
    ChainEnd* ends    # one for each hit
    uint8_t* tallies  # whether none, one or more hits are on the reads and strands that have this hash
    int32_t* latest   # the latest hit on each read and strand


cdef int best_chains(const Chainer* chainer, Py_ssize_t hit_count, Chain* chains) noexcept nogil
