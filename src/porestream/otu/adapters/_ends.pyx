"""The words at the ends of reads. End 2 x i is the left one of sequence i, and end 2 x i + 1 its right one."""

import numpy as np

from libc.stdint cimport int8_t, int32_t, int64_t, uint8_t, uint32_t
from libc.string cimport memset

cdef extern from "Python.h":
    const char* PyUnicode_AsUTF8AndSize(object text, Py_ssize_t* size) except NULL

cdef enum:
    # A quarter of the words of an 88% accurate read are right, and few of the 17 million words match by chance.
    WORD = 12
    WORD_MASK = (1 << 2 * WORD) - 1
    # Words of flanks lie before this depth: an adapter, a barcode, and a transposon's end or a PCR tail.
    REACH = 256
    # So many words after that show whether two reads go on together. A read of 400 bases has them.
    BEYOND = 96
    # Shorter words are compared there, so that two poor reads of one place share some. They may have drifted so far.
    SHORT_WORD_MASK = (1 << 2 * 9) - 1
    DRIFT = 16
    # Going inwards, a base in a flank's word scores this, and any other costs 1. Words must thus cover a fifth.
    REWARD = 4
    # The search stops when the score has fallen so far, which is more than an unknown barcode or a noisy start costs.
    X_DROP = 100
    # A flank's last word must end a run of so many, each a base after the other. A shorter run may be chance.
    MIN_RUN = 3
    # Recurrence is counted in so many words of each end, in a table of so many bits.
    WATCHED_WORDS = 32
    WATCH_BITS = 13

WORD_LENGTH, FLANK_REACH = WORD, REACH


cdef struct End:
    const uint8_t* outermost
    Py_ssize_t length
    int step
    uint32_t complement


cdef inline End end_of(str sequence, bint is_right) except *:
    cdef Py_ssize_t length
    cdef const uint8_t* letters = <const uint8_t*>PyUnicode_AsUTF8AndSize(sequence, &length)
    if is_right and length:
        return End(letters + length - 1, length, -1, 2)
    return End(letters, length, 1, 0)


cdef inline uint32_t with_base(uint32_t word, const End* end, Py_ssize_t depth) noexcept nogil:
    """Shift the base at `depth` into the word. Bits 1 and 2 of a letter tell the four apart in either case."""
    return (word << 2 | (end.outermost[end.step * depth] >> 1 & 3) ^ end.complement) & WORD_MASK


def words_at_ends(list sequences not None):
    """Return a row for each end, with the word at each depth, or -1 where the read is too short."""
    table = np.full((2 * len(sequences), REACH + BEYOND), -1, np.int32)
    cdef int32_t[:, ::1] words = table
    cdef Py_ssize_t row, depth
    cdef uint32_t word = 0
    cdef End end
    for row in range(words.shape[0]):
        end = end_of(sequences[row >> 1], row & 1)
        for depth in range(min(end.length, REACH + BEYOND + WORD - 1)):
            word = with_base(word, &end, depth)
            if depth >= WORD - 1:
                words[row, depth - WORD + 1] = word
    return table


def compare_beyond(const int32_t[:, ::1] words not None, const int64_t[:, ::1] pairs not None):
    """Say for each pair of ends whether they part (1), go on together (0), or are too short to tell (-1).

    `words` is from `words_at_ends`. A pair is two of its rows, and how much deeper their common word is in the second.
    """
    verdicts = np.full(pairs.shape[0], -1, np.int8)
    cdef int8_t[::1] verdict = verdicts
    cdef Py_ssize_t index, depth, other, last = REACH + BEYOND - 1
    cdef const int32_t* first
    cdef const int32_t* second
    cdef int shared
    if words.shape[1] != REACH + BEYOND or pairs.shape[1] != 3:
        raise ValueError("the tables have the wrong width")
    for index in range(pairs.shape[0]):
        if not (0 <= pairs[index, 0] < words.shape[0] and 0 <= pairs[index, 1] < words.shape[0]):
            raise IndexError("there is no such end")
        first, second, shared = &words[pairs[index, 0], 0], &words[pairs[index, 1], 0], 0
        if first[last] < 0 or second[last] < 0:
            continue
        for depth in range(REACH, last + 1):
            for other in range(max(0, depth + pairs[index, 2] - DRIFT), min(last, depth + pairs[index, 2] + DRIFT)):
                shared |= (first[depth] ^ second[other]) & SHORT_WORD_MASK == 0
        verdict[index] = not shared
    return verdicts


def as_bits(words):
    """Return a set of words in the form that `last_flank_words` takes."""
    bits = np.zeros((WORD_MASK + 1) // 8, np.uint8)
    np.bitwise_or.at(bits, words >> 3, (1 << (words & 7)).astype(np.uint8))
    return bits


def last_flank_words(list sequences not None, const uint8_t[::1] bits not None):
    """Follow the words of `bits` inwards. Return for each end the last of them and its depth, or -1 twice."""
    table = np.full((2 * len(sequences), 2), -1, np.int32)
    cdef int32_t[:, ::1] found = table
    cdef Py_ssize_t row, depth, reached, covered, run, score, best
    cdef uint32_t word = 0
    cdef End end
    if bits.shape[0] != (WORD_MASK + 1) // 8:
        raise ValueError("the set of words has the wrong size")
    for row in range(found.shape[0]):
        end = end_of(sequences[row >> 1], row & 1)
        reached = covered = run = best = 0
        for depth in range(min(end.length, REACH + WORD - 1)):
            word = with_base(word, &end, depth)
            if depth >= WORD - 1 and bits[word >> 3] >> (word & 7) & 1:
                covered += min(WORD, depth + 1 - reached)
                reached, run = depth + 1, run + 1
            else:
                run = 0
            score = (REWARD + 1) * covered - (depth + 1)
            if score > best and run >= MIN_RUN:
                best, found[row, 0], found[row, 1] = score, word, reached - WORD
            elif best - score > X_DROP:
                break
    return table


def recurrence(list sequences not None, list depths not None):
    """Count the words that two earlier ends have too, among the few from each end's depth on."""
    cdef uint32_t cells[1 << WATCH_BITS]  # a word plus 1, and in the lowest bit whether it has come twice
    cdef Py_ssize_t row, depth, start, count = 0
    cdef uint32_t word = 0, cell
    cdef End end
    if len(depths) != 2 * len(sequences):
        raise ValueError("each end needs a depth")
    memset(cells, 0, sizeof(cells))
    for row in range(len(depths)):
        end, start = end_of(sequences[row >> 1], row & 1), max(0, <Py_ssize_t>depths[row])
        for depth in range(start, min(end.length, start + WATCHED_WORDS + WORD - 1)):
            word = with_base(word, &end, depth)
            if depth < start + WORD - 1 or is_tandem_repeat(word):
                continue
            cell = word * 0x9E3779B1U >> (32 - WATCH_BITS)
            if cells[cell] >> 1 == word + 1:
                count += cells[cell] & 1
                cells[cell] |= 1
            elif not cells[cell] & 1:
                cells[cell] = (word + 1) << 1
    return count


cdef inline bint is_tandem_repeat(uint32_t word) noexcept nogil:
    """Say whether the word repeats a unit of up to six bases, as those of a junk read do."""
    return (
        word >> 8 == word & (WORD_MASK >> 8)
        or word >> 10 == word & (WORD_MASK >> 10)
        or word >> 12 == word & (WORD_MASK >> 12)
    )
