"""Which of a read's alignments are overlaps, and whether the stored reads make the read redundant.

An alignment is no overlap if it joins reads of two species, a chimera to one of its parts, or two copies of a repeat.
"""

cimport cython
from cpython.bytes cimport PyBytes_FromStringAndSize
from libc.math cimport sqrt

from porestream.otu.graph._overlap_graph cimport AFTER, AROUND, BEFORE, INSIDE, is_containment
from porestream.otu.overlap._calls cimport Call, aligned_bases, best_alignment, covers_half, has_fork
from porestream.otu.overlap._support cimport Homolog, Support
from porestream.otu.overlap._filter_thresholds cimport (
    ADAPTER_LENGTH, COVER_PLACES, DIVERGENCE_PENALTY, FLANK, LEAST_WEIGHT, LONGEST_COVER_GAP,
    MIN_CALIBRATION_LENGTH, MIN_PARTNERS_TO_COMPARE, PENALTY_MARGIN, POOR_DIVERGENCE, REDUNDANT_COVER, STANDARD_ERRORS,
    MIN_SHORT_CALIBRATION_LENGTH, READ_PER_SHORT_OVERLAP, UNSUPPORTED_WEIGHT,
)
from porestream.otu.overlap._thresholds cimport MAX_ALIGNMENTS


@cython.final
cdef class OverlapFilter:
    """Until `calibrate` is called, any two reads that align are taken to be of one species."""

    def __cinit__(self, SupportTable support not None, int32_t min_overlap):
        self.graph, self.support, self.min_overlap, self.tolerance = support.graph, support, min_overlap, 1
        self.shortest_read = min_overlap

    def calibrate(self, float slope, float intercept, float tolerance, float usual_error):
        """Two reads of a species diverge by intercept + slope x their stated errors, give or take the tolerance.

        A read without qualities is taken to state `usual_error`.
        """
        self.slope, self.intercept, self.tolerance, self.usual_error = slope, intercept, tolerance, usual_error

    cdef void call_overlaps(self, AlignedRead* read) noexcept nogil:
        """Fill in the read's `calls` and `best`."""
        cdef float uncertainty[2 * MAX_ALIGNMENTS]
        cdef float least_excess = 1, usual_excess
        cdef const Alignment* alignment
        cdef Call* call
        cdef int32_t shortest
        cdef int index
        for index in range(read.count):
            alignment = &read.alignments[index]
            read.calls[index].excess = self.excess_of(read, alignment)
            uncertainty[index] = STANDARD_ERRORS * sqrt(alignment.divergence / alignment.compared)
            least_excess = min(least_excess, read.calls[index].excess + uncertainty[index])
        for index in range(read.count):
            alignment, call = &read.alignments[index], &read.calls[index]
            # Either read may be worse than its qualities say, so the standard is the best that both have done.
            usual_excess = min(least_excess, self.support.reads[alignment.slot].usual_excess)
            call.is_same_species = call.excess - uncertainty[index] <= usual_excess + self.tolerance
            call.relation = self.relation_of(read, alignment)
            # A contained read may be barely `min_overlap` long, and its ends do not align.
            shortest = self.min_overlap // 2 if is_containment(call.relation) else self.min_overlap
            call.is_overlap = call.is_same_species and not has_fork(alignment) and (
                aligned_bases(alignment) >= shortest or self.is_short_overlap(read, alignment)
            )
        read.best = self.choose_best(read, least_excess)

    cdef bint is_short_pair(self, const AlignedRead* read, const Alignment* alignment) noexcept nogil:
        """Say whether the stream is of short reads (short_reads.py), and either of these two is one."""
        cdef int32_t shorter = min(read.length, self.graph.nodes[alignment.slot].length)
        return self.shortest_read < self.min_overlap and shorter < READ_PER_SHORT_OVERLAP * self.min_overlap

    cdef bint is_short_overlap(self, const AlignedRead* read, const Alignment* alignment) noexcept nogil:
        """Say whether a short pair overlaps by enough. It has no room to show a fork, so half of that must align."""
        cdef int32_t other_length = self.graph.nodes[alignment.slot].length
        cdef int32_t overlap = aligned_bases(alignment) + min(alignment.start.query, alignment.start.target)
        overlap += min(read.length - alignment.end.query, other_length - alignment.end.target)
        cdef bint is_long_enough = READ_PER_SHORT_OVERLAP * overlap >= min(read.length, other_length)
        return self.is_short_pair(read, alignment) and is_long_enough and covers_half(alignment, overlap)

    cdef float excess_of(self, const AlignedRead* read, const Alignment* alignment) noexcept nogil:
        """Return the alignment's divergence less what is expected from the two reads' stated errors."""
        cdef float other_error = self.support.reads[alignment.slot].stated_error
        cdef float errors = read.stated_error if read.stated_error >= 0 else self.usual_error
        errors += other_error if other_error >= 0 else self.usual_error
        return alignment.divergence - self.intercept - self.slope * errors

    cdef int relation_of(self, const AlignedRead* read, const Alignment* alignment) noexcept nogil:
        """Return where the stored read lies, from how far the new read sticks out to the left and to the right."""
        cdef int32_t other_tail = self.graph.nodes[alignment.slot].length - alignment.end.target
        cdef int32_t left = alignment.start.query - alignment.start.target
        cdef int32_t right = read.length - alignment.end.query - other_tail
        # Short reads have lost their adapters, and a path may need every base of one.
        cdef int32_t slack = 0 if self.is_short_pair(read, alignment) else ADAPTER_LENGTH
        if max(left, right) <= slack:
            return AROUND
        if min(left, right) >= -slack:
            return INSIDE
        return AFTER if left > right else BEFORE

    cdef int choose_best(self, const AlignedRead* read, float least_excess) noexcept nogil:
        """Return the index of the alignment that is longest once it is weighted by divergence and support."""
        cdef float score, best_score = -1
        cdef double penalty
        cdef Support* other
        cdef int index, best = 0
        for index in range(read.count):
            other = &self.support.reads[read.alignments[index].slot]
            penalty = DIVERGENCE_PENALTY * max(0, read.calls[index].excess - least_excess + PENALTY_MARGIN)
            score = aligned_bases(&read.alignments[index]) * max(LEAST_WEIGHT, 1 - penalty)
            if other.suspect_windows or not other.partners:
                score *= UNSUPPORTED_WEIGHT
            if score > best_score:
                best, best_score = index, score
        return best

    cdef bint has_container(self, const AlignedRead* read) noexcept nogil:
        """Say whether a stored read that is not suspect contains this one."""
        cdef int index
        for index in range(read.count):
            if read.calls[index].is_overlap and read.calls[index].relation == AROUND:
                if not self.support.reads[read.alignments[index].slot].suspect_windows:
                    return True
        return False

    cdef bint is_covered_deeply(self, const AlignedRead* read) noexcept nogil:
        """Say whether several stored reads overlap the read all along.

        The graph cannot always tell that such a read is redundant: round a small circle, reads overlap at both ends.
        """
        cdef int32_t position, margin = min(FLANK, read.length // 4)
        cdef const Alignment* alignment
        cdef int index, place, cover
        for place in range(COVER_PLACES):
            position, cover = margin + (read.length - 2 * margin) // (COVER_PLACES - 1) * place, 0
            for index in range(read.count):
                alignment = &read.alignments[index]
                if read.calls[index].is_overlap and self.support.reads[alignment.slot].partners:
                    cover += alignment.start.query <= position <= alignment.end.query
            if cover < REDUNDANT_COVER:
                return False
        return True

    cdef bint is_poor_and_covered(self, const AlignedRead* read) noexcept nogil:
        """Say whether the read is less accurate than is usual here, and stored reads of one component cover it."""
        if read.count == 0 or not read.calls[read.best].is_same_species:
            return False
        cdef const Alignment* best = best_alignment(read)
        cdef Support* nearest = &self.support.reads[best.slot]
        if nearest.partners < MIN_PARTNERS_TO_COMPARE or best.divergence < nearest.divergence + POOR_DIVERGENCE:
            return False
        cdef int32_t other
        cdef int index
        for index in range(read.count):
            other = read.alignments[index].slot
            if read.calls[index].is_same_species and self.support.reads[other].partners:
                if self.graph.nodes[other].component != self.graph.nodes[best.slot].component:
                    return False
        return self.is_covered(read, min_partners=1)

    cdef bint is_covered(self, const AlignedRead* read, int min_partners) noexcept nogil:
        """Say whether stored reads of its species, each with at least `min_partners`, cover nearly all of the read."""
        cdef int32_t reached = 0, before = -1
        cdef const Alignment* alignment
        cdef int index
        while reached > before:
            before = reached
            for index in range(read.count):
                alignment = &read.alignments[index]
                if read.calls[index].is_same_species and self.support.reads[alignment.slot].partners >= min_partners:
                    if alignment.start.query <= reached + LONGEST_COVER_GAP:
                        reached = max(reached, alignment.end.query)
        return reached > 0 and reached >= read.length - LONGEST_COVER_GAP

    cdef void take_sample(self, const AlignedRead* read) noexcept nogil:
        """Keep the read's best alignment for calibration, if it is long and has no fork."""
        cdef const Alignment* best = best_alignment(read)
        cdef bint is_short = read.count and self.is_short_pair(read, best)
        cdef int32_t shortest = MIN_SHORT_CALIBRATION_LENGTH if is_short else MIN_CALIBRATION_LENGTH
        if read.count and aligned_bases(best) >= shortest and not has_fork(best):
            self.samples[self.sample_count % CALIBRATION_SAMPLES] = Sample(
                read.stated_error, self.support.reads[best.slot].stated_error, best.divergence
            )
            self.sample_count += 1

    def divergence_samples(self):
        """Return a row for each of the latest samples: two stated errors (negative if unknown), and the divergence."""
        import numpy as np

        size = min(self.sample_count, CALIBRATION_SAMPLES) * sizeof(Sample)
        return np.frombuffer(PyBytes_FromStringAndSize(<char*>self.samples, size), np.float32).reshape(-1, 3)

    @property
    def homolog_count(self):
        return self.support.homolog_count

    def read_errors(self):
        """Return for each slot what its read's errors add to a divergence, by its qualities and by its overlaps."""
        import numpy as np

        errors = np.zeros(self.graph.slots)
        cdef double[::1] of_slot = errors
        cdef Support* read
        cdef Py_ssize_t slot
        for slot in range(self.graph.slots):
            read = &self.support.reads[slot]
            of_slot[slot] = self.slope * (read.stated_error if read.stated_error >= 0 else self.usual_error)
            of_slot[slot] += self.intercept / 2 + read.usual_excess
        return errors

    def homolog_table(self):
        """Return a record array with a row for each two stored reads that are homologs (see Homolog, _support.pxd).

        `divergence` is per 1000 bases.
        """
        import numpy as np

        names = "slot other start stop other_start other_stop divergence".split()
        table = np.zeros((self.support.homolog_count, len(names)), np.int32)
        cdef int32_t[:, ::1] rows = table
        cdef Homolog homolog
        cdef Py_ssize_t slot, index, row = 0
        for slot in range(self.graph.slots):
            for index in range(self.support.reads[slot].homolog_count):
                homolog = self.support.homologs_of(slot)[index]
                if self.graph.nodes[homolog.other].number == homolog.number:
                    rows[row, 0], rows[row, 1] = slot, homolog.other
                    rows[row, 2], rows[row, 3] = homolog.start, homolog.stop
                    rows[row, 4], rows[row, 5] = homolog.other_start, homolog.other_stop
                    rows[row, 6] = <int32_t>(1000 * homolog.divergence)
                    row += 1
        return table[:row].view([(name, np.int32) for name in names]).reshape(-1)
