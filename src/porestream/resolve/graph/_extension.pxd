"""Align two sequences from a common start for as long as they are alike, by the wavefronts of edit distance."""

from libc.stdint cimport int32_t, uint64_t
from libc.string cimport memcpy


cdef extern from *:
    int trailing_zeros "__builtin_ctzll" (unsigned long long) nogil
    int leading_zeros "__builtin_clzll" (unsigned long long) nogil

cdef enum:
    # An alignment scores 1 for each base of either sequence, less this for each edit. So it gains while fewer than
    # two bases in seven are wrong. Unrelated sequences differ by a half.
    EDIT_COST = 7
    # A diagonal is given up this far below the best score, which lets an indel of some 15 bases through.
    MAX_DROP = 100
    # The diagonals on each side of the start. An alignment that drifts further ends there.
    MAX_DRIFT = 500
    GIVEN_UP = -(1 << 20)

cdef struct Extension:
    int32_t on_read, on_node, edits


cdef inline int score_of(Extension extension) noexcept nogil:
    return extension.on_read + extension.on_node - EDIT_COST * extension.edits


cdef inline int equal_bases(const char* one, const char* other, int most, bint is_backward) noexcept nogil:
    """Return how many bases agree, up to `most`: from these pointers on, or else before them."""
    cdef int count = 0
    cdef uint64_t first, second
    while count + 8 <= most:
        memcpy(&first, one - count - 8 if is_backward else one + count, 8)
        memcpy(&second, other - count - 8 if is_backward else other + count, 8)
        if first != second:
            return count + (leading_zeros(first ^ second) if is_backward else trailing_zeros(first ^ second)) // 8
        count += 8
    if is_backward:
        while count < most and one[-count - 1] == other[-count - 1]:
            count += 1
    else:
        while count < most and one[count] == other[count]:
            count += 1
    return count


cdef inline Extension extend(
    const char* read, int read_length, const char* node, int node_length, bint is_backward, bint to_corner
) noexcept nogil:
    """Return the best alignment from these pointers on, or backwards from them.

    With `to_corner`, return the alignment of all bases of both, if it is not given up on the way.
    """
    # By diagonal, which is the node's bases less the read's: the most bases of the read that these edits can align.
    cdef int32_t table[2 * MAX_DRIFT + 5]
    cdef int32_t* reach = table + MAX_DRIFT + 2
    cdef int low = 0, high = 0, edits = 0, diagonal, at, before, own, score, step = -1 if is_backward else 1
    at = reach[0] = equal_bases(read, node, min(read_length, node_length), is_backward)
    cdef Extension best = Extension(at, at, 0)
    cdef int best_score = 2 * at, corner = node_length - read_length
    while low <= high:
        if to_corner and low <= corner <= high and reach[corner] == read_length:
            return Extension(read_length, node_length, edits)
        if low == -MAX_DRIFT or high == MAX_DRIFT:
            break
        low, high, edits, before = low - 1, high + 1, edits + 1, GIVEN_UP
        reach[low] = reach[high] = reach[high + 1] = GIVEN_UP
        for diagonal in range(low, high + 1):
            own = reach[diagonal]
            at = min(max(before, own + 1, reach[diagonal + 1] + 1), read_length, node_length - diagonal)
            before, reach[diagonal] = own, GIVEN_UP
            if min(at, at + diagonal) < 0 or 2 * at + diagonal - EDIT_COST * edits < best_score - MAX_DROP:
                continue
            at += equal_bases(
                read + step * at,
                node + step * (at + diagonal),
                min(read_length - at, node_length - at - diagonal),
                is_backward,
            )
            reach[diagonal], score = at, 2 * at + diagonal - EDIT_COST * edits
            if score > best_score:
                best, best_score = Extension(at, at + diagonal, edits), score
        while low <= high and reach[low] == GIVEN_UP:
            low += 1
        while low <= high and reach[high] == GIVEN_UP:
            high -= 1
    return best
