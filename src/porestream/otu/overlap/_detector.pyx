"""The streaming overlap detector: it holds the stored reads, and aligns a new read with those alone."""

cimport cython
from libc.stdint cimport uint8_t
from libc.string cimport memcpy

from porestream.otu.graph._overlap_graph cimport NO_SLOT
from porestream.otu.overlap._align cimport MAX_WALKS, align_queued, keep_promising, queue_chain
from porestream.otu.overlap._calls cimport aligned_bases
from porestream.otu.overlap._chains cimport CELLS, NO_HIT, TALLIES, Chain, ChainEnd, best_chains
from porestream.otu.overlap._index cimport NARROW_PIECES, NO_PIECE, WAYS
from porestream.otu.overlap._packed cimport bytes_for, copy_read, count_tetramers, fetch_bases, lay_out, unpack
from porestream.otu.overlap._sketch cimport CHUNK_BLOCKS
from porestream.otu.overlap._thresholds cimport (
    DENSITY_SCALE, MAX_ALIGNMENTS, MAX_DENSITY, MAX_HITS, MAX_LONE_SEEDS, MAX_SEEDS, MIN_ALIGNED, MIN_ALIGNMENT_SCORE,
    MIN_SHORT_ALIGNED, MIN_SHORT_ALIGNMENT_SCORE, ADAPTER_REACH, PARTED_BASES, UNINDEXED_END_BLOCKS, K,
)

cdef extern from * nogil:
    void __builtin_prefetch(const void*)

# For calibration and the budget.
SEED_LENGTH, KMERS_PER_DENSITY, DENSEST, SEEDS_PER_BUCKET = K, DENSITY_SCALE, MAX_DENSITY, WAYS

cdef HeldRead NOT_HELD = HeldRead(is_held=False, length=0, density=0, first_piece=NO_PIECE)


@cython.final
cdef class Detector:
    """Holds reads under their slots in `graph`. Any number of threads may search while none changes it.

    Without `feedback` it also holds the reads that the graph has dropped, but does not align with them.
    """

    def __cinit__(self, OverlapGraph graph not None, bint feedback, int64_t buckets):
        self.graph, self.has_feedback, self.index = graph, feedback, SeedIndex(buckets, 0)
        self.held_memory, self.packed_reads = Buffer(0, on_heap=True), SlotBuffers()

    cdef int search(
        self, const PackedRead* query, int density, int64_t since, int32_t own_slot, SearchBuffers buffers,
        Alignment* found,
    ) noexcept nogil:
        """Align the query with the stored reads from number `since` on, but for `own_slot`.

        Write up to MAX_ALIGNMENTS alignments to `found`, and return how many. `since` is 0, or the index has been told
        to `forget_recent` before that read came.
        """
        cdef Chain chains[MAX_ALIGNMENTS]
        cdef Aligner aligner = Aligner(query, buffers.walks, 0)
        cdef SeedHit* hits = buffers.chainer.hits
        cdef int32_t first, hit, longest = 0
        cdef int index
        density = max(1, min(density, DENSITY_SCALE * MAX_SEEDS // max(query.length, 1)))
        cdef Py_ssize_t hit_count = self.index.find(query, density, since > 0, hits, MAX_HITS)
        if since or own_slot != NO_SLOT or not self.has_feedback:
            hit_count = self.keep_hits(hits, hit_count, since, own_slot)
        memcpy(buffers.first_hits, hits, min(hit_count, MAX_LONE_SEEDS) * sizeof(SeedHit))
        cdef int count = best_chains(&buffers.chainer, hit_count, chains)
        for index in range(count):
            self.fetch_rows(chains[index].target >> 1)
            __builtin_prefetch(&self.graph.nodes[chains[index].target >> 1])
        for index in range(count):
            first, hit = hit_count, chains[index].last_hit
            while hit != NO_HIT:
                first -= 1
                buffers.seeds[first] = self.positions_of(hits[hit])
                hit = buffers.chainer.ends[hit].previous
            self.queue(&aligner, chains[index].target, buffers.seeds + first, hit_count - first, found + index)
        align_queued(&aligner)
        count = keep_sound(self, query.length, found, count)
        for index in range(count):
            longest = max(longest, aligned_bases(&found[index]))
        if 2 * longest < query.length and count < MAX_ALIGNMENTS:
            count = self.try_lone_seeds(&aligner, buffers, min(hit_count, MAX_LONE_SEEDS), found, count)
        return count

    cdef Py_ssize_t keep_hits(self, SeedHit* hits, Py_ssize_t count, int64_t since, int32_t own_slot) noexcept nogil:
        """Move the hits on the reads that `search` wants to the front, and return how many they are."""
        cdef Py_ssize_t index, kept = 0
        cdef int32_t slot
        for index in range(count):
            slot = hits[index].target >> 1
            hits[kept] = hits[index]
            kept += slot != own_slot and self.graph.nodes[slot].number >= since
        return kept

    cdef void fetch_rows(self, int32_t slot) noexcept nogil:
        """Have the processor fetch what `read_in` will need."""
        __builtin_prefetch(&self.held[slot])
        __builtin_prefetch(&self.packed_reads.slots[slot])

    cdef Positions positions_of(self, SeedHit hit) noexcept nogil:
        cdef int32_t mirrored = self.held[hit.target >> 1].length - K - hit.position
        return Positions(hit.query, mirrored if hit.target & 1 else hit.position)

    cdef void queue(
        self, Aligner* aligner, int32_t target, const Positions* seeds, int count, Alignment* found
    ) noexcept nogil:
        """Queue the alignment along the seeds, which will be written to `found`."""
        cdef PackedRead stored = self.read_in(target >> 1)
        found.slot, found.number = target >> 1, self.graph.nodes[target >> 1].number
        queue_chain(aligner, &stored, target & 1, seeds, count, found)

    cdef int try_lone_seeds(
        self, Aligner* aligner, SearchBuffers buffers, int hit_count, Alignment* found, int count
    ) noexcept nogil:
        """Add alignments from single hits to the `count` in `found`, and return the new count.

        A poor read may share just one seed with the read that contains it.
        """
        cdef LoneSeed* lone = buffers.lone_seeds
        cdef SeedHit hit
        cdef int index, lone_count = 0
        for index in range(hit_count):
            self.fetch_rows(buffers.first_hits[index].target >> 1)
        for index in range(hit_count):
            hit = buffers.first_hits[index]
            lone[lone_count] = LoneSeed(
                self.read_in(hit.target >> 1), self.positions_of(hit), hit.target >> 1, hit.target & 1
            )
            lone_count += not has_slot(found, count, hit.target >> 1)
        for index in range(keep_promising(aligner.query, lone, lone_count)):
            if count < MAX_ALIGNMENTS and not has_slot(found, count, lone[index].slot):
                self.queue(aligner, 2 * lone[index].slot + lone[index].is_flipped, &lone[index].seed, 1, found + count)
                count += 1
        align_queued(aligner)
        return keep_sound(self, aligner.query.length, found, count)

    cdef int hold(self, int32_t slot, const PackedRead* read, int density) except -1 nogil:
        """Keep a copy of the read, and put its sketch into the index."""
        cdef size_t size = bytes_for(read.length)
        self.extend_to(slot)
        copy_read(read, self.packed_reads.allocate(slot, size))
        self.held[slot] = HeldRead(is_held=True, length=read.length, density=density, first_piece=NO_PIECE)
        self.add_to_index(slot)
        self.reads += 1
        self.peak_reads = max(self.peak_reads, self.reads)
        self.bases += read.length
        self.sequence_bytes += size
        return 0

    cdef void forget(self, int32_t slot) noexcept nogil:
        """Undo `hold`, if the slot holds a read."""
        if not self.holds(slot):
            return
        cdef PackedRead read = self.read_in(slot)
        self.index.remove(&read, self.held[slot].first_piece, self.held[slot].density)
        self.reads -= 1
        self.bases -= read.length
        self.sequence_bytes -= bytes_for(read.length)
        self.seeds -= expected_seeds(self.held[slot])
        self.packed_reads.release(slot)
        self.held[slot] = NOT_HELD

    cdef int add_to_index(self, int32_t slot) except -1 nogil:
        cdef PackedRead read = self.read_in(slot)
        cdef HeldRead* held = &self.held[slot]
        self.seeds += expected_seeds(held[0])
        self.index.end_blocks = 0 if self.has_short_reads else UNINDEXED_END_BLOCKS
        return self.index.add(
            &read, slot, held.density, NULL if self.has_feedback else self.graph.nodes, &held.first_piece
        )

    cdef int extend_to(self, Py_ssize_t slot) except -1 nogil:
        """Give `held` a row for every slot up to this one."""
        self.held = <HeldRead*>self.held_memory.reserve(slot + 1, sizeof(HeldRead))
        while self.slots <= slot:
            self.held[self.slots] = NOT_HELD
            self.slots += 1
        return 0

    cdef bint holds(self, Py_ssize_t slot) noexcept nogil:
        return 0 <= slot < self.slots and self.held[slot].is_held

    cdef int check_held(self, Py_ssize_t slot) except -1:
        if not self.holds(slot):
            raise IndexError(f"slot {slot} holds no read")
        return 0

    cdef PackedRead read_in(self, int32_t slot) noexcept nogil:
        return lay_out(self.packed_reads.slots[slot].data, self.held[slot].length)

    @property
    def buckets(self):
        return self.index.size

    @property
    def seed_length(self):
        return K + 2 * self.index.flank

    def bucket_bytes(self, int64_t more_pieces):
        """Return what a bucket of the index takes, once that has so many more pieces of reads."""
        return WAYS * (5 + (self.index.piece_count + more_pieces > NARROW_PIECES))

    def reindex(self, int64_t buckets, int density, int seed_length):
        """Build an index of this many buckets from the held reads, all sketched with this density."""
        cdef Py_ssize_t slot
        cdef PackedRead following
        if seed_length not in range(K, K + 11, 2):
            raise ValueError("seeds cannot have this length")
        self.index = SeedIndex(1, 0)  # Free the old index before the new one takes memory.
        self.index = SeedIndex(buckets, (seed_length - K) // 2)
        self.seeds = 0
        with nogil:
            for slot in range(self.slots):
                if self.holds(slot + 1):
                    following = self.read_in(slot + 1)
                    fetch_bases(&following, 0, 64 * CHUNK_BLOCKS, False)
                if self.held[slot].is_held:
                    self.held[slot].density = density
                    self.add_to_index(slot)

    def bases_of(self, Py_ssize_t slot):
        """Return a held read as bytes of A, C, G and T."""
        self.check_held(slot)
        cdef PackedRead read = self.read_in(slot)
        return unpack(&read)

    def tetramers(self, const int64_t[:, ::1] pieces, float[:, ::1] counts):
        """For each row (slot, start, stop, group) of `pieces`, add the piece's 4-mers to `counts[group]`."""
        cdef PackedRead read
        cdef Py_ssize_t row
        cdef int64_t slot, start, stop, group
        for row in range(pieces.shape[0]):
            slot, start, stop, group = pieces[row, 0], pieces[row, 1], pieces[row, 2], pieces[row, 3]
            self.check_held(slot)
            if not 0 <= group < counts.shape[0] or counts.shape[1] != 256:
                raise IndexError("counts has no row of 256 for this group")
            read = self.read_in(slot)
            count_tetramers(&read, max(start, 0), min(stop, read.length), &counts[group, 0])


@cython.final
cdef class SearchBuffers:
    """The memory that one thread needs to search: about 5 MB, of which ordinary reads touch a small part."""

    def __cinit__(self):
        self.memory = []
        self.chainer.hits = <SeedHit*>self.allocate(MAX_HITS * sizeof(SeedHit))
        self.chainer.ends = <ChainEnd*>self.allocate(MAX_HITS * sizeof(ChainEnd))
        self.chainer.tallies = <uint8_t*>self.allocate(TALLIES)
        self.chainer.latest = <int32_t*>self.allocate(CELLS * sizeof(int32_t))
        self.seeds = <Positions*>self.allocate(MAX_HITS * sizeof(Positions))
        self.walks = <Walk*>self.allocate(MAX_WALKS * sizeof(Walk))
        self.first_hits = <SeedHit*>self.allocate(MAX_LONE_SEEDS * sizeof(SeedHit))
        self.lone_seeds = <LoneSeed*>self.allocate(MAX_LONE_SEEDS * sizeof(LoneSeed))

    cdef void* allocate(self, size_t size) except NULL:
        cdef Buffer buffer = Buffer(size, on_heap=True)
        self.memory.append(buffer)
        return buffer.data


cdef inline int64_t expected_seeds(HeldRead read) noexcept nogil:
    return <int64_t>read.length * read.density // DENSITY_SCALE


cdef int keep_sound(Detector detector, int32_t length, Alignment* found, int count) noexcept nogil:
    """Move the alignments of a query of this `length` that are worth keeping to the front, and return how many."""
    cdef int index, kept = 0
    cdef int32_t shortest = MIN_SHORT_ALIGNED if detector.has_short_reads else MIN_ALIGNED
    cdef int32_t least_score = MIN_SHORT_ALIGNMENT_SCORE if detector.has_short_reads else MIN_ALIGNMENT_SCORE
    for index in range(count):
        found[kept] = found[index]
        if aligned_bases(&found[kept]) >= shortest and found[kept].score >= least_score:
            kept += not is_adapter(&found[kept], length, detector.held[found[kept].slot].length)
    return kept


cdef inline bint is_adapter(const Alignment* found, int32_t length, int32_t other_length) noexcept nogil:
    """Say whether two reads align only at an end of both, as they do by an adapter that is too rare to be learnt."""
    cdef int32_t rest = length - found.end.query, other_rest = other_length - found.end.target
    if max(found.end.query, found.end.target) <= ADAPTER_REACH:
        return min(rest, other_rest) >= PARTED_BASES
    if max(length - found.start.query, other_length - found.start.target) <= ADAPTER_REACH:
        return min(found.start.query, found.start.target) >= PARTED_BASES
    return False


cdef inline bint has_slot(const Alignment* found, int count, int32_t slot) noexcept nogil:
    cdef bint is_there = False
    cdef int index
    for index in range(count):
        is_there |= found[index].slot == slot
    return is_there
