"""What each stored read learns from the reads that align with it: is it a chimera, and does it end in a repeat?

A place in a read has *support* if other reads align right across it. Where two reads fork, one without support there is
suspected of being a chimera or of ending in junk. If both have support, they are leaving two copies of a repeat.
"""

cimport cython
from libc.stdint cimport UINT8_MAX
from libc.string cimport memcpy, memset

from porestream.otu.overlap._calls cimport aligned_bases, best_alignment, covers_half
from porestream.otu.overlap._filter_thresholds cimport (
    DIVERGENCE_MEAN_OF, FLANK, FORKS_PER_SPAN, MAX_HOMOLOGS, MIN_FORK_ALIGNMENT, MIN_HOMOLOG_LENGTH,
    MIN_REPEAT_FORKS, PARTNERS_PER_REPEAT_FORK, REFUSED_MEAN_OF, REPEAT_MEAN_OF,
)


@cython.final
cdef class SupportTable:
    """`reads[slot]` is the Support of the read in that slot of the graph. Only stored reads have windows."""

    def __cinit__(self, OverlapGraph graph not None):
        self.graph, self.memory = graph, Buffer(0, on_heap=True)
        self.windows, self.homologs = SlotBuffers(), SlotBuffers()

    cdef int begin(self, int32_t slot, float stated_error, int64_t arrival) except -1 nogil:
        """Start the row of a read that the graph has just stored."""
        self.reads = <Support*>self.memory.reserve(slot + 1, sizeof(Support))
        cdef Support* read = &self.reads[slot]
        memset(read, 0, sizeof(Support))
        read.stated_error, read.arrival = stated_error, arrival
        self.windows.allocate(slot, window_count(self.graph.nodes[slot].length) * sizeof(Window))
        return 0

    cdef void end(self, int32_t slot) noexcept nogil:
        """Free the windows and homologs of a read that the graph has dropped."""
        self.windows.release(slot)
        if self.reads[slot].homolog_count:
            self.homologs.release(slot)
            self.homolog_count -= self.reads[slot].homolog_count
            self.reads[slot].homolog_count = 0

    cdef void learn(self, int32_t slot, const AlignedRead* read) noexcept nogil:
        """Update the support of the new read in `slot`, and of each stored read that it aligns with."""
        cdef Support* own = &self.reads[slot]
        cdef Support* other
        cdef const Alignment* alignment
        cdef int index
        if read.count == 0:
            return
        for index in range(read.count):
            alignment = &read.alignments[index]
            other = &self.reads[alignment.slot]
            own.has_alignment = other.has_alignment = True
            own.is_half_aligned |= covers_half(alignment, read.length)
            other.is_half_aligned |= covers_half(alignment, self.graph.nodes[alignment.slot].length)
            if read.calls[index].is_same_species:
                self.note_match(slot, alignment, read.calls[index])
            elif index == read.best and not other.partners:
                other.usual_excess += (read.calls[index].excess - other.usual_excess) / REFUSED_MEAN_OF
        # A fork is judged by the support on both sides, so all spans are counted first.
        for index in range(read.count):
            alignment = &read.alignments[index]
            if read.calls[index].is_same_species and aligned_bases(alignment) >= MIN_FORK_ALIGNMENT:
                if alignment.forks_left:
                    self.note_fork(slot, alignment, is_right=False)
                if alignment.forks_right:
                    self.note_fork(slot, alignment, is_right=True)
        if own.suspect_windows:
            own.partners = 0
        own.divergence = best_alignment(read).divergence
        if read.calls[read.best].is_same_species:
            own.usual_excess = (read.calls[read.best].excess + self.reads[best_alignment(read).slot].usual_excess) / 2

    cdef void note_match(self, int32_t slot, const Alignment* alignment, Call call) noexcept nogil:
        """Count an alignment within a species as support for both reads. An overlap also makes them partners."""
        cdef Support* other = &self.reads[alignment.slot]
        cdef int32_t other_length = self.graph.nodes[alignment.slot].length
        cdef bint was_suspect = other.suspect_windows > 0
        if alignment.is_flipped:
            self.note_span(alignment.slot, other_length - alignment.end.target, other_length - alignment.start.target)
        else:
            self.note_span(alignment.slot, alignment.start.target, alignment.end.target)
        self.note_span(slot, alignment.start.query, alignment.end.query)
        if call.is_overlap and not other.suspect_windows:
            other.needs_links |= was_suspect or (other.is_half_aligned and not other.partners)
            other.partners += 1
            self.reads[slot].partners += 1
            other.usual_excess += (call.excess - other.usual_excess) / min(other.partners + 1, DIVERGENCE_MEAN_OF)
            other.divergence += (alignment.divergence - other.divergence) / min(other.partners, DIVERGENCE_MEAN_OF)

    cdef void note_fork(self, int32_t slot, const Alignment* alignment, bint is_right) noexcept nogil:
        """Count the fork at one end of the new read's alignment in both reads, and note a repeat if it shows one."""
        cdef int32_t other = alignment.slot
        cdef int32_t length = self.graph.nodes[slot].length, other_length = self.graph.nodes[other].length
        cdef int32_t position = alignment.end.query if is_right else alignment.start.query
        cdef int32_t other_position = alignment.end.target if is_right else alignment.start.target
        if alignment.is_flipped:
            other_position = other_length - other_position
        cdef bint is_supported = self.is_supported(slot, position)
        cdef bint other_is_supported = self.is_supported(other, other_position)
        self.count(slot, position >> WINDOW_BITS, spans=0, forks=1)
        if is_supported or not other_is_supported:
            self.count(other, other_position >> WINDOW_BITS, spans=0, forks=1)
        if is_supported and not other_is_supported:
            self.reads[other].confirmed_forks += 1
        if not (is_supported and other_is_supported):
            return
        # The alignment is a repeat. A read ends in it if little of the read lies beyond the alignment's far end.
        cdef bint far_end_is_right = not is_right
        cdef int32_t beyond = alignment.start.query if is_right else length - alignment.end.query
        cdef int32_t other_beyond = alignment.start.target if is_right else other_length - alignment.end.target
        if beyond < FLANK:
            note_repeat(&self.reads[slot], far_end_is_right, beyond + aligned_bases(alignment))
        if other_beyond < FLANK:
            note_repeat(
                &self.reads[other], far_end_is_right != alignment.is_flipped, other_beyond + aligned_bases(alignment)
            )

    cdef int note_homologs(self, int32_t slot, const AlignedRead* read) except -1 nogil:
        """If the read is stored, keep its alignments with earlier reads of other genomes. Call it once for a read.

        Of any two stored reads, the later was aligned with the earlier on arrival. So binning needs no search.
        """
        cdef Homolog found[MAX_HOMOLOGS]
        cdef const Alignment* alignment
        cdef int index, count = 0
        for index in range(read.count):
            alignment = &read.alignments[index]
            if read.calls[index].is_same_species or aligned_bases(alignment) < MIN_HOMOLOG_LENGTH:
                continue
            if count < MAX_HOMOLOGS and alignment.number < self.graph.nodes[slot].number:
                found[count] = homolog_of(alignment, self.graph.nodes[alignment.slot].length)
                count += 1
        if count:
            self.reads[slot].homolog_count = count
            self.make_room_for_homologs(slot)
            memcpy(self.homologs_of(slot), found, count * sizeof(Homolog))
        return 0

    cdef int make_room_for_homologs(self, int32_t slot) except -1 nogil:
        if self.reads[slot].homolog_count:
            self.homologs.allocate(slot, self.reads[slot].homolog_count * sizeof(Homolog))
            self.homolog_count += self.reads[slot].homolog_count
        return 0

    cdef Homolog* homologs_of(self, int32_t slot) noexcept nogil:
        return <Homolog*>self.homologs.slots[slot].data if self.reads[slot].homolog_count else NULL

    cdef void note_span(self, int32_t slot, int32_t start, int32_t end) noexcept nogil:
        """Count an alignment in the windows that it spans. Its outer FLANK bases count only at the read's ends."""
        cdef int32_t window, length = self.graph.nodes[slot].length
        cdef Window* windows = <Window*>self.windows.slots[slot].data
        start = 0 if start < FLANK else start + FLANK
        end = length if length - end < FLANK else end - FLANK
        if start < end:
            for window in range(start >> WINDOW_BITS, (end >> WINDOW_BITS) + 1):
                if windows[window].forks or windows[window].spans == UINT8_MAX:
                    self.count(slot, window, spans=1, forks=0)
                else:
                    windows[window].spans += 1  # The usual case, and all that `count` would do in it.

    cdef void count(self, int32_t slot, int32_t window, int spans, int forks) noexcept nogil:
        """Add to a window's counts. Both are halved before one overflows, which keeps their ratio."""
        cdef Window* stored = <Window*>self.windows.slots[slot].data + window
        cdef Window before = stored[0], after = before
        if before.spans == UINT8_MAX or before.forks == UINT8_MAX:
            after = Window(before.spans // 2, before.forks // 2)
        stored[0] = after = Window(after.spans + spans, after.forks + forks)
        self.reads[slot].suspect_windows += is_suspect(after) - is_suspect(before)

    cdef bint is_supported(self, int32_t slot, int32_t position) noexcept nogil:
        cdef Window window = (<Window*>self.windows.slots[slot].data)[position >> WINDOW_BITS]
        return window.spans > 0 and not is_suspect(window)

    cdef int32_t repeat_length(self, int32_t slot, int end) noexcept nogil:
        """Return how far in from its left end (0) or right end (1) the read lies in a repeat, or 0."""
        cdef Support* read = &self.reads[slot]
        if read.repeat_forks[end] < MIN_REPEAT_FORKS + read.partners // PARTNERS_PER_REPEAT_FORK:
            return 0
        return read.repeat_length[end]


cdef inline Homolog homolog_of(const Alignment* alignment, int32_t other_length) noexcept nogil:
    cdef int32_t start = alignment.start.target, stop = alignment.end.target
    if alignment.is_flipped:
        start, stop = other_length - stop, other_length - start
    return Homolog(
        alignment.number, alignment.slot, alignment.start.query, alignment.end.query, start, stop, alignment.divergence
    )


cdef inline bint is_suspect(Window window) noexcept nogil:
    return window.forks > FORKS_PER_SPAN * window.spans


cdef inline void note_repeat(Support* read, int end, int32_t length) noexcept nogil:
    read.repeat_forks[end] += 1
    read.repeat_length[end] += (length - read.repeat_length[end]) // min(read.repeat_forks[end], REPEAT_MEAN_OF)
