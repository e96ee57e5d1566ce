from libc.stdint cimport int32_t, uint8_t, uint64_t


cdef extern from * nogil:
    void __builtin_prefetch(const void*)


cdef struct Block:
    # 64 bases, the first in the lowest bit: A is 00, C 01, T 10 and G 11. The complement flips `high`.
    # Checkpoints store each field under its name.
    uint64_t high, low


cdef struct PackedRead:
    Block* blocks  # with a blank block before the first and two after the last, for `block_at` to read into
    uint8_t* is_low_complexity  # for each block: it is a repeat of a few bases
    int32_t length


cdef inline int32_t block_count(int32_t length) noexcept nogil:
    return (length + 63) >> 6


cdef inline uint64_t reverse_bits(uint64_t word) noexcept nogil:
    word = (word >> 1 & 0x5555555555555555ULL) | (word & 0x5555555555555555ULL) << 1
    word = (word >> 2 & 0x3333333333333333ULL) | (word & 0x3333333333333333ULL) << 2
    word = (word >> 4 & 0x0F0F0F0F0F0F0F0FULL) | (word & 0x0F0F0F0F0F0F0F0FULL) << 4
    word = (word >> 8 & 0x00FF00FF00FF00FFULL) | (word & 0x00FF00FF00FF00FFULL) << 8
    word = (word >> 16 & 0x0000FFFF0000FFFFULL) | (word & 0x0000FFFF0000FFFFULL) << 16
    return word >> 32 | word << 32


cdef inline Block block_at(const PackedRead* read, int32_t start, bint is_flipped) noexcept nogil:
    """Return 64 bases from `start`, counted along the reverse complement if `is_flipped`."""
    if is_flipped:
        start = read.length - start - 64
    cdef const Block* blocks = read.blocks + (start >> 6)
    cdef int shift = start & 63
    cdef Block bases
    bases.high = blocks[0].high >> shift | blocks[1].high << 1 << (63 - shift)
    bases.low = blocks[0].low >> shift | blocks[1].low << 1 << (63 - shift)
    if is_flipped:
        bases.high, bases.low = ~reverse_bits(bases.high), reverse_bits(bases.low)
    return bases


cdef inline void fetch_bases(const PackedRead* read, int32_t start, int32_t stop, bint is_flipped) noexcept nogil:
    """Have the processor fetch these bases, counted as in `block_at`. A cache line holds 256."""
    if is_flipped:
        start, stop = read.length - stop, read.length - start
    start, stop = max(start, 0), min(stop, read.length)
    while start < stop + 256:
        __builtin_prefetch(read.blocks + (start >> 6))
        start += 256


cdef inline size_t bytes_for(int32_t length) noexcept nogil:
    """Return the memory that a packed read takes, which is a multiple of 16."""
    return (block_count(length) + 3) * sizeof(Block) + (block_count(length) + 15) // 16 * 16


cdef inline PackedRead lay_out(void* memory, int32_t length) noexcept nogil:
    """Return the read that lies in `bytes_for(length)` bytes of memory. They must have been zeroed at first."""
    cdef Block* blocks = <Block*>memory + 1
    return PackedRead(blocks, <uint8_t*>(blocks + block_count(length) + 2), length)


cdef void copy_read(const PackedRead* read, void* memory) noexcept nogil
cdef void pack(const uint8_t* letters, PackedRead* read) noexcept nogil
cdef int32_t low_complexity_blocks(const PackedRead* read) noexcept nogil
cdef void count_tetramers(const PackedRead* read, int32_t start, int32_t stop, float* counts) noexcept nogil
cdef bytes unpack(const PackedRead* read)
