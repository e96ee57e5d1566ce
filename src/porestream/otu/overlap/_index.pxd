from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t, uint64_t

from porestream._buffer cimport Buffer
from porestream.otu.graph._overlap_graph cimport Node
from porestream.otu.overlap._packed cimport PackedRead
from porestream.otu.overlap._sketch cimport Seeds


cdef enum:
    # The entries of a bucket. Their tags fill half a cache line.
    WAYS = 32
    # An entry has a seed's place in a piece in its low bits, and the piece's number above them.
    PLACE_BITS = 13
    # While there are no more pieces than this, an entry fits in 32 bits.
    NARROW_PIECES = 1 << (32 - PLACE_BITS)
    NO_PIECE = -1


# Checkpoints store each field under its name.
cdef struct Piece:
    # A chunk of a held read: the bases that are sketched at one go.
    int32_t slot
    int32_t start
    int32_t next  # the read's next piece, or the next free one, or NO_PIECE


cdef struct SeedHit:
    int32_t target    # 2 x slot, plus 1 if the two reads are from opposite strands
    int32_t query     # position of the seed in the query
    int32_t position  # and in the stored read, on its own strand


cdef struct Match:
    int64_t bucket
    uint32_t ways   # a bit for each entry of the bucket that has the seed's tag
    uint32_t place  # of the seed


cdef class SeedIndex:
    cdef list memory
    cdef int64_t size
    cdef int32_t flank
    cdef int32_t end_blocks  # so many at each end of a read are not indexed
    cdef uint8_t* tags      # of each entry, or 0 if it is free
    cdef uint32_t* entries
    cdef uint8_t* tops      # eight more bits of each, which are left untouched until they are needed
    cdef uint64_t* recent   # a bit for the hash of each seed that was added since `forget_recent`
    cdef bint notes_recent  # it has been called, as it has not while the index is being built
    cdef Buffer piece_memory
    cdef Piece* pieces
    cdef int32_t piece_count, free_piece

    cdef int add(
        self, const PackedRead* read, int32_t slot, int density, const Node* nodes, int32_t* first_piece
    ) except -1 nogil
    cdef void remove(self, const PackedRead* read, int32_t piece, int density) noexcept nogil
    cdef Py_ssize_t find(
        self, const PackedRead* read, int density, bint is_recent, SeedHit* hits, Py_ssize_t room
    ) noexcept nogil
    cdef void forget_recent(self) noexcept nogil
    cdef void* allocate(self, size_t size) except NULL
    cdef int32_t new_piece(self, int32_t slot, int32_t start) except -1 nogil
    cdef void add_seeds(self, const Seeds* seeds, int32_t piece, const Node* nodes) noexcept nogil
    cdef void note_recent(self, const Seeds* seeds) noexcept nogil
    cdef void remove_seeds(self, const Seeds* seeds, int32_t piece) noexcept nogil
    cdef int match_tags(self, const Seeds* seeds, Match* matches) noexcept nogil
    cdef void keep_recent(self, Seeds* seeds) noexcept nogil
    cdef Py_ssize_t find_seeds(self, const Seeds* seeds, int32_t start, SeedHit* hits, Py_ssize_t room) noexcept nogil
    cdef inline int64_t bucket_of(self, uint32_t hash) noexcept nogil
    cdef inline int32_t piece_at(self, int64_t entry) noexcept nogil
    cdef inline uint32_t dropped_ways(self, int64_t bucket, uint32_t ways, const Node* nodes) noexcept nogil
