"""Chains: hits on one stored read that follow each other along a diagonal."""

from libc.stdint cimport uint32_t
from libc.stdlib cimport abs
from libc.string cimport memset

from porestream.otu.overlap._thresholds cimport (
    BASES_PER_DRIFT, DRIFT_PER_PENALTY, LONG_INDEL, LOOK_BACK, MAX_ALIGNMENTS, MAX_DRIFT, MAX_DRIFT_PENALTY,
    MIN_CHAIN_SCORE, SURE_CHAIN_SCORE, K,
)


cdef int best_chains(const Chainer* chainer, Py_ssize_t hit_count, Chain* chains) noexcept nogil:
    """Chain the hits on each stored read and strand. Write the best chains, the best first, and return how many.

    Hits that can be in no chain are removed from `chainer.hits`.
    """
    cdef const SeedHit* hits = chainer.hits
    cdef ChainEnd* ends = chainer.ends
    cdef int32_t* latest = chainer.latest
    cdef int32_t index, earlier, best
    cdef int count = 0
    hit_count = keep_paired(chainer, hit_count)
    cdef uint32_t cell, size = table_size(2 * hit_count, CELLS)
    memset(latest, NO_HIT, size * sizeof(int32_t))
    for index in range(hit_count):
        cell = cell_of(hits[index], size)
        while latest[cell] != NO_HIT and hits[latest[cell]].target != hits[index].target:
            cell = (cell + 1) & (size - 1)
        earlier = ends[index].earlier_hit = latest[cell]
        latest[cell] = best = index
        chain_hit(hits, ends, index)
        if earlier != NO_HIT:
            best, ends[earlier].best_hit = ends[earlier].best_hit, NO_HIT
        ends[index].best_hit = index if ends[index].score >= ends[best].score else best
    for index in range(hit_count):
        best = ends[index].best_hit
        if (best != NO_HIT) & (ends[max(best, 0)].score >= MIN_CHAIN_SCORE):
            count = rank_chain(chains, count, Chain(ends[best].score, best, hits[best].target))
    return count


cdef Py_ssize_t keep_paired(const Chainer* chainer, Py_ssize_t hit_count) noexcept nogil:
    """Remove nearly all hits that are alone on their read and strand, as chance hits are. Return how many are left."""
    cdef SeedHit* hits = chainer.hits
    cdef uint8_t* tallies = chainer.tallies
    cdef uint32_t cell, size = table_size(16 * hit_count, TALLIES)
    cdef Py_ssize_t index, kept = 0
    cdef SeedHit hit
    memset(tallies, 0, size)
    for index in range(hit_count):
        cell = cell_of(hits[index], size)
        tallies[cell] = tallies[cell] << 1 | 1
    for index in range(hit_count):
        hit = hits[index]
        hits[kept] = hit
        kept += tallies[cell_of(hit, size)] > 1
    return kept


cdef inline uint32_t table_size(Py_ssize_t wanted, uint32_t most) noexcept nogil:
    cdef uint32_t size = 64
    while size < wanted and size < most:
        size *= 2
    return size


cdef inline uint32_t cell_of(SeedHit hit, uint32_t size) noexcept nogil:
    return (<uint32_t>hit.target * 0x9E3779B1U >> 14) & (size - 1)


cdef inline void chain_hit(const SeedHit* hits, ChainEnd* ends, int32_t index) noexcept nogil:
    """Fill in `ends[index]` with the best chain that ends in this hit."""
    cdef int32_t other = ends[index].earlier_hit, in_query, in_target, drift, score
    ends[index].score, ends[index].previous = K, NO_HIT
    for _ in range(LOOK_BACK):
        if other == NO_HIT:
            break
        in_query = hits[index].query - hits[other].query
        in_target = hits[index].position - hits[other].position
        if hits[index].target & 1:
            in_target = -in_target
        drift = abs(in_query - in_target)
        if in_query > 0 and in_target > 0 and drift <= min(in_query // BASES_PER_DRIFT + LONG_INDEL, MAX_DRIFT):
            score = ends[other].score + min(in_query, in_target, K) - min(drift // DRIFT_PER_PENALTY, MAX_DRIFT_PENALTY)
            if score > ends[index].score:
                ends[index].score, ends[index].previous = score, other
            if drift < DRIFT_PER_PENALTY and ends[other].score > SURE_CHAIN_SCORE:
                break
        other = ends[other].earlier_hit


cdef inline int rank_chain(Chain* chains, int count, Chain chain) noexcept nogil:
    """Put a chain in its place in the list of the best, and return the list's new length."""
    cdef int place = min(count, MAX_ALIGNMENTS - 1)
    if count == MAX_ALIGNMENTS and chains[place].score >= chain.score:
        return count
    while place > 0 and chains[place - 1].score < chain.score:
        chains[place] = chains[place - 1]
        place -= 1
    chains[place] = chain
    return min(count + 1, MAX_ALIGNMENTS)
