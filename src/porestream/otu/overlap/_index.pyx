"""A table from seeds to their places in stored reads, with five bytes for an entry.

A seed has one bucket, and is left out when that is full. Most look-ups find nothing, and read only the bucket's tags,
which lie apart from its entries. A tag has only eight bits, so about one look-up in ten gives a false hit. Like a
chance match of the seed itself, it joins no chain.

The table is far larger than the processor's caches. So each loop asks for its memory some seeds before it needs it.
"""

cimport cython
from libc.string cimport memset

from porestream.otu.overlap._packed cimport block_count, fetch_bases
from porestream.otu.overlap._sketch cimport CHUNK_BLOCKS, sketch
from porestream.otu.overlap._thresholds cimport MAX_PLACES

cdef extern from "_index.h" nogil:
    void __builtin_prefetch(const void*)
    int __builtin_clz(uint32_t)
    int __builtin_ctz(uint32_t)
    int __builtin_ctzll(uint64_t)
    uint32_t ways_with(const uint8_t* tags, uint32_t tag)

cdef enum:
    # Memory takes about as long to answer as so many seeds take to process.
    AHEAD = 96
    # CHUNK_SEEDS, for the lengths of arrays.
    MOST_SEEDS = 2048
    # A batch's seeds set at most a tenth of so many bits.
    RECENT_BITS = 1 << 22


@cython.final
cdef class SeedIndex:
    def __cinit__(self, int64_t size, int flank):
        """`size` is the number of buckets. Seeds are hashed with `flank` more bases on each side."""
        self.size, self.flank, self.memory = size, flank, []
        self.tags = <uint8_t*>self.allocate(size * WAYS)
        self.entries = <uint32_t*>self.allocate(size * WAYS * sizeof(uint32_t))
        self.tops = <uint8_t*>self.allocate(size * WAYS)
        self.recent = <uint64_t*>self.allocate(RECENT_BITS // 8)
        self.piece_memory, self.free_piece = Buffer(0, on_heap=True), NO_PIECE

    cdef void* allocate(self, size_t size) except NULL:
        cdef Buffer buffer = Buffer(size)
        self.memory.append(buffer)
        return buffer.data

    cdef int add(
        self, const PackedRead* read, int32_t slot, int density, const Node* nodes, int32_t* first_piece
    ) except -1 nogil:
        """Add a read's seeds, and give the piece that `remove` needs.

        If `nodes` is given, entries of the reads that it shows to be dropped make room where there is none.
        """
        cdef Seeds seeds
        cdef int32_t piece, block = self.end_blocks, stop = block_count(read.length) - self.end_blocks
        first_piece[0] = NO_PIECE
        while block < stop:
            piece = self.new_piece(slot, 64 * block)
            self.pieces[piece].next, first_piece[0] = first_piece[0], piece
            sketch(read, block, stop, density, self.flank, &seeds)
            self.add_seeds(&seeds, piece, nodes)
            if self.notes_recent:
                self.note_recent(&seeds)
            block += CHUNK_BLOCKS
        return 0

    cdef void remove(self, const PackedRead* read, int32_t piece, int density) noexcept nogil:
        """Remove the seeds of a read that was added with this density, given its first piece."""
        cdef Seeds seeds
        cdef int32_t following
        fetch_bases(read, 0, 64 * CHUNK_BLOCKS, False)
        while piece != NO_PIECE:
            sketch(read, self.pieces[piece].start // 64, block_count(read.length), density, self.flank, &seeds)
            self.remove_seeds(&seeds, piece)
            following = self.pieces[piece].next
            self.pieces[piece].next, self.free_piece = self.free_piece, piece
            piece = following

    cdef Py_ssize_t find(
        self, const PackedRead* read, int density, bint is_recent, SeedHit* hits, Py_ssize_t room
    ) noexcept nogil:
        """Write the hits in order of their place in the query, as many as there is room for; return how many.

        With `is_recent`, most seeds that were not added since `forget_recent` are passed over.
        """
        cdef Seeds seeds
        cdef int32_t block = 0, stop = block_count(read.length)
        cdef Py_ssize_t found = 0
        while block < stop:
            sketch(read, block, stop, density, self.flank, &seeds)
            if is_recent:
                self.keep_recent(&seeds)
            found += self.find_seeds(&seeds, 64 * block, hits + found, room - found)
            block += CHUNK_BLOCKS
        return found

    cdef void forget_recent(self) noexcept nogil:
        memset(self.recent, 0, RECENT_BITS // 8)
        self.notes_recent = True

    cdef int32_t new_piece(self, int32_t slot, int32_t start) except -1 nogil:
        cdef int32_t piece = self.free_piece
        if piece == NO_PIECE:
            self.pieces = <Piece*>self.piece_memory.reserve(self.piece_count + 1, sizeof(Piece))
            piece = self.piece_count
            self.piece_count += 1
        else:
            self.free_piece = self.pieces[piece].next
        self.pieces[piece] = Piece(slot, start, NO_PIECE)
        return piece

    cdef void add_seeds(self, const Seeds* seeds, int32_t piece, const Node* nodes) noexcept nogil:
        cdef int index
        cdef int64_t bucket, entry
        cdef uint32_t same, free
        for index in range(-AHEAD, seeds.count):
            if index + AHEAD < seeds.count:
                __builtin_prefetch(self.tags + self.bucket_of(seeds.hashes[index + AHEAD]))
            if 0 <= index + AHEAD // 2 < seeds.count:
                # By now the tags have come, and show which entry the seed will take.
                bucket = self.bucket_of(seeds.hashes[index + AHEAD // 2])
                free = ways_with(self.tags + bucket, 0) | <uint32_t>1 << (WAYS - 1)
                __builtin_prefetch(self.entries + bucket + __builtin_ctz(free))
            if index < 0:
                continue
            bucket = self.bucket_of(seeds.hashes[index])
            same = ways_with(self.tags + bucket, seeds.tags[index])
            free = 0 if has_most_places(same) else ways_with(self.tags + bucket, 0)
            if not free and nodes:
                free = self.dropped_ways(bucket, same if has_most_places(same) else ~0U, nodes)
            if free:
                entry = bucket + __builtin_ctz(free)
                self.tags[entry] = seeds.tags[index]
                self.entries[entry] = <uint32_t>piece << PLACE_BITS | seeds.places[index]
                if self.piece_count > NARROW_PIECES:
                    self.tops[entry] = piece // NARROW_PIECES

    cdef void note_recent(self, const Seeds* seeds) noexcept nogil:
        cdef int index
        for index in range(seeds.count):
            self.recent[seeds.hashes[index] % RECENT_BITS // 64] |= 1ULL << seeds.hashes[index] % 64

    cdef void remove_seeds(self, const Seeds* seeds, int32_t piece) noexcept nogil:
        cdef Match matches[MOST_SEEDS]
        cdef int index
        cdef int64_t entry
        cdef uint32_t ways
        for index in range(self.match_tags(seeds, matches)):
            ways = matches[index].ways
            while ways:
                entry = matches[index].bucket + __builtin_ctz(ways)
                ways &= ways - 1
                self.tags[entry] &= -(self.piece_at(entry) != piece)

    cdef int match_tags(self, const Seeds* seeds, Match* matches) noexcept nogil:
        """Write a match for each seed whose tag is in its bucket, ask for those entries, and return how many."""
        cdef uint32_t ways[64]
        cdef uint64_t is_there
        cdef int index, group, count = 0
        cdef int64_t bucket
        for index in range(min(AHEAD, seeds.count)):
            __builtin_prefetch(self.tags + self.bucket_of(seeds.hashes[index]))
        for group in range((seeds.count + 63) // 64):
            is_there = 0
            for index in range(64 * group, min(64 * group + 64, seeds.count)):
                if index + AHEAD < seeds.count:
                    __builtin_prefetch(self.tags + self.bucket_of(seeds.hashes[index + AHEAD]))
                ways[index & 63] = ways_with(self.tags + self.bucket_of(seeds.hashes[index]), seeds.tags[index])
                is_there |= <uint64_t>(ways[index & 63] != 0) << (index & 63)
            while is_there:
                index = 64 * group + __builtin_ctzll(is_there)
                is_there &= is_there - 1
                bucket = self.bucket_of(seeds.hashes[index])
                __builtin_prefetch(self.entries + bucket + __builtin_ctz(ways[index & 63]))
                __builtin_prefetch(self.entries + bucket + (31 - __builtin_clz(ways[index & 63])))
                matches[count] = Match(bucket, ways[index & 63], seeds.places[index])
                count += 1
        return count

    cdef void keep_recent(self, Seeds* seeds) noexcept nogil:
        cdef uint64_t is_recent
        cdef uint32_t bit
        cdef int index, group, kept = 0
        for group in range((seeds.count + 63) // 64):
            is_recent = 0
            for index in range(64 * group, min(64 * group + 64, seeds.count)):
                bit = seeds.hashes[index] % RECENT_BITS
                is_recent |= (self.recent[bit // 64] >> bit % 64 & 1) << (index & 63)
            while is_recent:
                index = 64 * group + __builtin_ctzll(is_recent)
                is_recent &= is_recent - 1
                seeds.hashes[kept], seeds.tags[kept] = seeds.hashes[index], seeds.tags[index]
                seeds.places[kept] = seeds.places[index]
                kept += 1
        seeds.count = kept

    cdef Py_ssize_t find_seeds(self, const Seeds* seeds, int32_t start, SeedHit* hits, Py_ssize_t room) noexcept nogil:
        """Like `find`, for the seeds of a chunk that begins at `start`. Hardly a branch depends on what is found."""
        cdef Match matches[MOST_SEEDS]
        cdef Match* match = matches
        cdef const Match* stop = matches + self.match_tags(seeds, matches)
        cdef const Piece* piece
        cdef int64_t entry
        cdef int32_t number
        cdef uint32_t place
        cdef Py_ssize_t index, found = 0
        # At first a hit is given the number of its piece, and its position in that.
        while match < stop and found < room:
            entry = match.bucket + __builtin_ctz(match.ways)
            number, place = self.piece_at(entry), self.entries[entry] % (1U << PLACE_BITS)
            __builtin_prefetch(self.pieces + number)
            hits[found] = SeedHit(number << 1 | (place ^ match.place) & 1, start + (match.place >> 1), place >> 1)
            found += 1
            match.ways &= match.ways - 1
            match += match.ways == 0
        for index in range(found):
            piece = self.pieces + (hits[index].target >> 1)
            hits[index].target = piece.slot << 1 | hits[index].target & 1
            hits[index].position += piece.start
        return found

    cdef inline int64_t bucket_of(self, uint32_t hash) noexcept nogil:
        """Return the first entry of the bucket."""
        return (hash * self.size >> 32) * WAYS

    cdef inline int32_t piece_at(self, int64_t entry) noexcept nogil:
        if self.piece_count > NARROW_PIECES:
            return self.tops[entry] * NARROW_PIECES + (self.entries[entry] >> PLACE_BITS)
        return self.entries[entry] >> PLACE_BITS

    cdef inline uint32_t dropped_ways(self, int64_t bucket, uint32_t ways, const Node* nodes) noexcept nogil:
        """Return `ways` from the first whose read has been dropped."""
        while ways and nodes[self.pieces[self.piece_at(bucket + __builtin_ctz(ways))].slot].number >= 0:
            ways &= ways - 1
        return ways


cdef inline bint has_most_places(uint32_t ways) noexcept nogil:
    for _ in range(MAX_PLACES - 1):
        ways &= ways - 1
    return ways != 0
