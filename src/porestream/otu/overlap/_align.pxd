from libc.stdint cimport int32_t, int64_t

from porestream.otu.overlap._packed cimport PackedRead


cdef enum:
    # The walks that an Aligner has room for. One chain takes at most half of them.
    MAX_WALKS = 4096


cdef struct Positions:
    # A position in each of two reads. The target is turned to run with the query.
    int32_t query, target


cdef struct Alignment:
    int64_t number     # of the target, which is a stored read
    int32_t slot
    Positions start, end
    int32_t score
    float divergence   # edits per base
    int32_t compared   # the bases that this was measured on
    bint is_flipped
    # Both reads go on beyond this end of the alignment, and differ there.
    bint forks_left, forks_right


cdef struct Progress:
    Positions end
    int32_t score, edits, steps


cdef struct Walk:
    # One part of an alignment, which goes step by step from a seed. Going left is going right on the other strand.
    PackedRead target
    Alignment* alignment
    Positions start
    Progress now, best
    int32_t last_start     # no step starts further on in the query
    int32_t probe_rounds   # since the best score
    bint flips_query, flips_target
    bint is_outer          # it leads away from the chain, and not to its next seed
    bint is_sure           # the chain is no chance
    bint has_forked


cdef struct Aligner:
    const PackedRead* query
    Walk* walks
    int count


cdef void queue_chain(
    Aligner* aligner, const PackedRead* target, bint is_flipped, const Positions* seeds, int count, Alignment* found
) noexcept nogil
cdef void align_queued(Aligner* aligner) noexcept nogil


cdef struct LoneSeed:
    PackedRead target
    Positions seed
    int32_t slot
    bint is_flipped


cdef int keep_promising(const PackedRead* query, LoneSeed* seeds, int count) noexcept nogil
