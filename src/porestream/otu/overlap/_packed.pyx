"""Reads at two bits a base."""

from cpython.bytes cimport PyBytes_FromStringAndSize
from libc.stdint cimport uint32_t
from libc.string cimport memcpy, memset

from porestream.otu.overlap._thresholds cimport LONGEST_REPEAT_UNIT, LOW_COMPLEXITY_MISMATCHES

cdef extern from "_letters.h" nogil:
    uint64_t bit_of_letters(const uint8_t* letters, int bit)
    void flag_repeats(const uint64_t* blocks, int count, int longest, int least, uint8_t* flags)

# For each run of eleven bits, eight bytes with the four bits from each of its first eight places on.
cdef uint64_t NIBBLES[2048]
cdef uint64_t run, place
for run in range(2048):
    for place in range(8):
        NIBBLES[run] |= (run >> place & 15) << 8 * place


cdef void copy_read(const PackedRead* read, void* memory) noexcept nogil:
    """Copy a read to zeroed memory, where `lay_out` finds it."""
    cdef PackedRead copy = lay_out(memory, read.length)
    memcpy(copy.blocks, read.blocks, block_count(read.length) * sizeof(Block))
    memcpy(copy.is_low_complexity, read.is_low_complexity, block_count(read.length))


cdef void pack(const uint8_t* letters, PackedRead* read) noexcept nogil:
    """Fill a read that has been laid out with its letters.

    Bits 1 and 2 of a letter tell A, C, G and T or U apart in either case. Any other letter acts as an error.
    """
    cdef int32_t index, whole = read.length >> 6
    cdef uint8_t rest[64]
    for index in range(whole):
        read.blocks[index] = block_of(letters + 64 * index)
    memset(rest, 0, 64)
    memcpy(rest, letters + 64 * whole, read.length & 63)
    read.blocks[whole] = block_of(rest)
    flag_repeats(
        <uint64_t*>read.blocks, block_count(read.length), LONGEST_REPEAT_UNIT, LOW_COMPLEXITY_MISMATCHES,
        read.is_low_complexity,
    )


cdef inline Block block_of(const uint8_t* letters) noexcept nogil:
    return Block(high=bit_of_letters(letters, 2), low=bit_of_letters(letters, 1))


cdef int32_t low_complexity_blocks(const PackedRead* read) noexcept nogil:
    cdef int32_t index, count = 0
    for index in range(block_count(read.length)):
        count += read.is_low_complexity[index]
    return count


cdef void count_tetramers(const PackedRead* read, int32_t start, int32_t stop, float* counts) noexcept nogil:
    """Add to 256 counts. A 4-mer's index has its four high bits, then its four low bits."""
    cdef uint32_t tallies[256]
    cdef Block bases
    cdef uint64_t indices
    cdef int32_t step, part, steps
    memset(tallies, 0, sizeof(tallies))
    while start < stop - 3:
        bases, steps = block_at(read, start, False), min(56, stop - 3 - start)
        if not read.is_low_complexity[(start + 1) >> 6]:
            for part in range(steps >> 3):
                indices = NIBBLES[bases.high >> 8 * part & 2047] << 4 | NIBBLES[bases.low >> 8 * part & 2047]
                for step in range(8):
                    tallies[indices >> 8 * step & 255] += 1
            for step in range(steps & ~7, steps):
                tallies[(bases.high >> step & 15) << 4 | bases.low >> step & 15] += 1
        start += 56
    for step in range(256):
        counts[step] += <int32_t>tallies[step]


cdef bytes unpack(const PackedRead* read):
    cdef bytes text = PyBytes_FromStringAndSize(NULL, 64 * block_count(read.length))
    cdef char* letters = text
    cdef uint64_t high, low, eight
    cdef int32_t start
    for start in range(0, read.length, 8):
        high = NIBBLES[read.blocks[start >> 6].high >> (start & 63) & 255] & 0x0101010101010101ULL
        low = NIBBLES[read.blocks[start >> 6].low >> (start & 63) & 255] & 0x0101010101010101ULL
        # C, T and G are 2, 19 and 6 letters after A.
        eight = 0x4141414141414141ULL + 2 * low + 19 * high - 15 * (high & low)
        memcpy(letters + start, &eight, 8)
    return text[:read.length]
