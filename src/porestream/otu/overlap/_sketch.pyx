"""The seeds of a read. _sketch.h says how they are chosen."""

from libc.stdint cimport INT16_MIN, int16_t, uint8_t, uint64_t
from libc.string cimport memset

from porestream.otu.overlap._packed cimport block_count, fetch_bases
from porestream.otu.overlap._thresholds cimport DENSITY_SCALE, MAX_DENSITY, K

cdef extern from "_sketch.h" nogil:
    enum:
        REACHES

    ctypedef struct Plane:
        uint64_t* words

    void choose_seeds(const Plane* high, const Plane* low, int blocks, const int16_t* limits, uint8_t* chosen)
    void hash_seeds(const Plane* high, const Plane* low, int blocks, const uint64_t* chosen, int flank, Seeds* seeds)


cdef double share_chosen(int reach, double limit) noexcept:
    """Return the share of hashes from 0 to 1 that are below `limit`, and below `reach` neighbours on each side."""
    cdef double all_above = 1
    if reach > REACHES:
        return 0
    for _ in range(2 * reach + 1):
        all_above *= 1 - limit
    return (1 - all_above) / (2 * reach + 1)


cdef int16_t limit_for(int reach, double share) noexcept:
    """Return the limit at which seeds of this reach make up what those of a longer one lack of `share`."""
    cdef double lacking = share - share_chosen(reach + 1, 1), limit
    cdef int bit, steps = 0
    for bit in range(15, -1, -1):
        limit = (steps + (1 << bit)) / 65536.0
        if share_chosen(reach, limit) - share_chosen(reach + 1, limit) <= lacking:
            steps += 1 << bit
    return INT16_MIN + steps


# For each density, the limits of `choose_seeds`. The seeds that keep the greatest distance are taken first.
cdef int16_t LIMITS[MAX_DENSITY + 1][4]
for density in range(MAX_DENSITY + 1):
    for reach in range(REACHES):
        LIMITS[density][reach] = limit_for(reach + 1, density / DENSITY_SCALE)


cdef void sketch(
    const PackedRead* read, int32_t first, int32_t stop, int density, int flank, Seeds* seeds
) noexcept nogil:
    """Give the seeds that start in blocks `first` to `stop`, at most CHUNK_BLOCKS of them, and have room for flanks."""
    cdef Plane high, low
    cdef uint64_t chosen[64]
    cdef int32_t index, starts, blocks = min(stop, block_count(read.length), first + CHUNK_BLOCKS) - first
    fetch_bases(read, 64 * (first + blocks), 64 * (first + 2 * blocks), False)
    memset(&high, 0, sizeof(high))
    memset(&low, 0, sizeof(low))
    for index in range(blocks + 2):
        high.words[index], low.words[index] = read.blocks[first + index - 1].high, read.blocks[first + index - 1].low
    choose_seeds(&high, &low, blocks, LIMITS[min(density, MAX_DENSITY)], <uint8_t*>chosen)
    for index in range(blocks):
        starts = read.length - K - flank + 1 - 64 * (first + index)
        if starts <= 0 or read.is_low_complexity[first + index]:
            chosen[index] = 0
        elif starts < 64:
            chosen[index] &= (1ULL << starts) - 1
    if first == 0:
        chosen[0] &= ~0ULL << flank
    hash_seeds(&high, &low, blocks, chosen, flank, seeds)
