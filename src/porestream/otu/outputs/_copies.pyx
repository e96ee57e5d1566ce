"""Find the stretches of reads that are copies of earlier ones, even if a third of their bases differ."""

import numpy as np

from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t
from libc.stdlib cimport abs

from porestream._buffer cimport Buffer

cdef enum:
    # Two reads of 80% accuracy share a word every few hundred bases. In a megabase, one word in ten recurs by chance.
    WORD = 12
    WORD_MASK = (1 << 2 * WORD) - 1
    # A chain goes on across this many bases without a shared word.
    LONGEST_GAP = 1000
    # Indels shift its diagonal, by up to LEAST_DRIFT plus a base in BASES_PER_DRIFT.
    LEAST_DRIFT = 28
    BASES_PER_DRIFT = 10
    # Open chains are filed under bands of diagonals. A band is wider than any drift, so three hold all candidates.
    BAND_BITS = 7
    # Chance seldom makes a chain of this many words that do not overlap.
    MIN_WORDS = 4

WORD_LENGTH = WORD


cdef struct Chain:
    # Where its first and its last word start in the copy, and in the original.
    int32_t first, last, original_first, original_last
    int32_t words
    # The reads that the two are in.
    int32_t read, original_read


def find_copies(const uint8_t[::1] text not None, const int64_t[::1] bounds not None):
    """Return a row for each copy, with the fields of a Chain. In a reversed one, the original's places fall.

    The reads lie in `text` between `bounds`. Each word is paired with its first occurrence, on either strand.
    """
    cdef int32_t length = text.shape[0], place, original, read = 0, diagonal, bands = (2 * length >> BAND_BITS) + 3
    cdef uint32_t size = 2 * length + 1, forward = 0, reverse = 0, base, word, cell
    cdef Buffer word_memory = Buffer((length + 1) * sizeof(uint32_t)), table_memory = Buffer(size * sizeof(int32_t))
    cdef Buffer chain_memory = Buffer(2 * bands * sizeof(Chain))
    cdef uint32_t* words = <uint32_t*>word_memory.data  # the smaller strand's, and in the lowest bit which that is
    cdef int32_t* table = <int32_t*>table_memory.data   # 1 more than the first place of each word
    cdef Chain* chains = <Chain*>chain_memory.data
    cdef bint is_reversed
    cdef list found = []
    cdef Chain match
    if bounds.shape[0] == 0 or bounds[0] != 0 or bounds[bounds.shape[0] - 1] != length:
        raise ValueError("the bounds are not those of the text")
    for place in range(1 - WORD, length - WORD + 1):
        base = text[place + WORD - 1] >> 1 & 3
        forward, reverse = (forward << 2 | base) & WORD_MASK, reverse >> 2 | (base ^ 2) << 2 * (WORD - 1)
        while place >= bounds[read + 1]:
            read += 1
        if place < 0 or place + WORD > bounds[read + 1]:
            continue
        words[place] = word = min(forward, reverse) << 1 | (reverse < forward)
        cell = (word >> 1) * 0x9E3779B1U % size
        while table[cell] and words[table[cell] - 1] >> 1 != word >> 1:
            cell = (cell + 1) % size
        if not table[cell]:
            table[cell] = place + 1
            continue
        original = table[cell] - 1
        is_reversed = words[original] != word
        diagonal = place + original if is_reversed else place - original
        match = Chain(place, place, original, original, 1, read, read_at(original, &bounds[0], read))
        add_word(chains + is_reversed * bands + (diagonal >> BAND_BITS) + 1, match, is_reversed, found)
    for place in range(2 * bands):
        close(&chains[place], found)
    return np.array(found, np.int64).reshape(-1, 7)


cdef int32_t read_at(int32_t place, const int64_t* bounds, int32_t last) noexcept nogil:
    cdef int32_t first = 0, middle
    while first < last:
        middle = (first + last + 1) // 2
        if bounds[middle] <= place:
            first = middle
        else:
            last = middle - 1
    return first


cdef int add_word(Chain* own, Chain match, bint is_reversed, list found) except -1:
    """Extend the longest chain that fits in the word's `own` band or beside it, or else begin one."""
    cdef Chain* best = NULL
    cdef Chain* chain
    cdef Chain extended = match
    cdef int32_t gap, original_gap, place = match.last, original = match.original_last
    cdef int offset
    for offset in range(-1, 2):
        chain = own + offset
        if chain.read != match.read or chain.original_read != match.original_read:
            continue
        gap = place - chain.last
        original_gap = chain.original_last - original if is_reversed else original - chain.original_last
        if chain.words and gap <= LONGEST_GAP and abs(gap - original_gap) <= LEAST_DRIFT + gap // BASES_PER_DRIFT:
            if best == NULL or chain.words > best.words:
                best = chain
    if best != NULL:
        if place - best.last < WORD:
            return 0
        extended.first, extended.original_first, extended.words = best.first, best.original_first, best.words + 1
        best.words = 0
    close(own, found)
    own[0] = extended
    return 0


cdef int close(Chain* chain, list found) except -1:
    if chain.words >= MIN_WORDS:
        places = chain.first, chain.last, chain.original_first, chain.original_last
        found.append((*places, chain.words, chain.read, chain.original_read))
    return 0
