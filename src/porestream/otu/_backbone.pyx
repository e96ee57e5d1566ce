"""Between the detector and the graph: which alignments are overlaps to be trusted.

An alignment may join reads of two species, a chimera to one of its parts, or two copies of a repeat.
Each stored read therefore keeps a little evidence from the reads that have aligned with it.
"""

cimport cython
from libc.math cimport sqrt
from libc.stdint cimport int32_t, int64_t, uint16_t
from libc.stdlib cimport calloc, free
from libc.string cimport memset

from porestream.otu._align cimport Alignment
from porestream.otu._batch cimport Arrival, Batch
from porestream.otu._detector cimport MAX_ALIGNMENTS, Detector, Workspace
from porestream.otu._evidence cimport (
    BIN_BITS, FLANK, Bin, Evidence, is_vouched_at, mark_spanned, note_repeat, repeat_at, tally
)
from porestream.otu._graph cimport (
    AFTER, AROUND, BEFORE, INSIDE, LATER, NOBODY, Link, Node, Numbers, ReducedGraph, push, reserve
)
from porestream.otu._sketch cimport DENSEST, Sequence

cdef enum:
    # A read that sticks out by no more than an adapter is contained.
    SLACK = 80
    # Shorter alignments say nothing about forks or relatives.
    MIN_EVIDENCE = 400
    # Longer than a gene, so that paralogues do not count.
    MIN_RIVALRY = 2000
    # Stored reads that cover a place, beyond which another adds nothing.
    CROWD = 3
    # Partners that show a stored read's surroundings to be well sequenced.
    WELL_KNOWN = 20
    SAMPLES = 1024

# A read that diverges this much more than a stored read's partners do is a poor one.
cdef float POORER = 0.04


cdef struct Verdict:
    float excess
    bint is_kin, is_overlap
    int relation


cdef inline int32_t aligned(const Alignment* found) noexcept nogil:
    return found.end.query - found.start.query


@cython.final
cdef class Backbone:
    """The stored reads. `calibrate` sets how different two reads of one species may be."""

    cdef ReducedGraph graph
    cdef Detector detector
    cdef Workspace space
    cdef Evidence* evidence
    cdef Py_ssize_t capacity
    cdef int32_t min_overlap
    cdef bint has_feedback
    cdef float slope, intercept, usual_error
    cdef readonly float tolerance
    cdef float samples[SAMPLES][3]
    cdef int64_t sample_count
    cdef public int level, max_level
    cdef readonly int64_t bases, novel_reads, usable_reads
    cdef public bint keeps_log
    cdef Numbers log

    def __cinit__(self, Detector detector not None, int32_t min_overlap):
        self.detector, self.graph, self.has_feedback = detector, detector.graph, detector.has_feedback
        self.space, self.min_overlap = Workspace(), min_overlap
        self.level = self.max_level = DENSEST
        self.tolerance = 1

    def __dealloc__(self):
        for slot in range(self.capacity):
            free(self.evidence[slot].bins)
        free(self.evidence)
        free(self.log.items)

    def calibrate(self, float slope, float intercept, float tolerance, float usual_error):
        """Two reads of a species diverge by intercept + slope x their stated errors, give or take the tolerance.

        A read without qualities is taken to state `usual_error`.
        """
        self.slope, self.intercept, self.tolerance, self.usual_error = slope, intercept, tolerance, usual_error

    def divergence_samples(self):
        """Return the latest reads' best alignments: the two stated errors (negative if unknown), and divergence."""
        import numpy as np

        return np.array(<float[:SAMPLES, :3]>&self.samples[0][0])[: self.sample_count]

    def take(self, Batch batch not None):
        """Put the reads of a batch that has been searched into the graph, in order."""
        cdef int64_t first_number = self.graph.reads
        cdef int index
        if batch.taken < batch.size:
            raise ValueError("the batch has not been searched")
        with nogil:
            for index in range(batch.size):
                self.arrive(&batch.reads[index], first_number)

    cdef int arrive(self, Arrival* read, int64_t first_number) except -1 nogil:
        cdef Verdict verdicts[2 * MAX_ALIGNMENTS]
        cdef Alignment* found = read.alignments
        cdef int32_t length = read.sequence.length, slot, home
        cdef int index, best, level, count = 0
        self.bases += length
        for index in range(read.alignment_count):
            if self.graph.nodes[found[index].slot].number == found[index].number:
                found[count] = found[index]
                count += 1
        best = self.judge(found, count, length, read.stated_error, verdicts)
        if read.is_usable and not self.is_contained(found, count, verdicts):
            level = self.level_for(found + best if count else NULL)
            # It may be stored, so it needs its overlaps with the reads stored since the search.
            count += self.detector.search(&read.sequence, level, first_number, NOBODY, self.space, found + count)
            best = self.judge(found, count, length, read.stated_error, verdicts)
        if read.is_usable and length >= self.min_overlap:
            self.usable_reads += 1
            self.novel_reads += count == 0 or 2 * aligned(&found[best]) < min(length, 2 * self.min_overlap)

        for index in range(count if self.keeps_log else 0):
            if verdicts[index].is_overlap:
                push(&self.log, self.graph.reads)
                push(&self.log, found[index].number)
        if count:
            self.sample(read.stated_error, &found[best])

        slot = self.graph.open_slot(length)
        self.begin_evidence(slot, read.stated_error)
        if not read.is_usable or length < self.min_overlap:
            self.graph.drop(slot, found[best].slot if count and 2 * aligned(&found[best]) >= length else NOBODY)
        elif self.is_crowded(found, count, length, verdicts) or self.is_poor_and_covered(
            found, count, best, length, verdicts
        ):
            self.graph.drop(slot, found[best].slot)
        else:
            self.learn(slot, found, count, best, verdicts)
            if self.evidence[slot].doubts and self.is_covered(found, count, length, verdicts, WELL_KNOWN):
                # Had its parts truly been neighbours, one of the many reads before it would have shown so.
                self.graph.drop(slot, found[best].slot)
            else:
                self.link(slot, found, count, best, verdicts)
            self.note_rivals(slot, found, count, best, verdicts)
        if self.graph.nodes[slot].number >= 0 or not self.has_feedback:
            self.detector.hold(slot, &read.sequence, self.level_for(found + best if count else NULL))
        if self.graph.nodes[slot].number >= 0:
            read.slot = slot
        self.feed_back()
        for index in range(count):
            home = found[index].slot
            if verdicts[index].is_overlap and self.graph.nodes[home].number == found[index].number:
                if self.evidence[home].is_cleared:
                    self.review(home)
        return 0

    def take_log(self):
        """Return the pairs of read numbers found to overlap while `keeps_log` was set, as 32-bit integers."""
        pairs = (<char*>self.log.items)[: self.log.size * sizeof(int32_t)] if self.log.size else b""
        self.log.size = 0
        return pairs

    cdef int level_for(self, const Alignment* best) noexcept nogil:
        """A read that is noisier than the stream gets the densest sketch."""
        return min(self.max_level, DENSEST if best and best.divergence > 0.2 else self.level)

    cdef int begin_evidence(self, int32_t slot, float stated_error) except -1 nogil:
        cdef Py_ssize_t before = self.capacity
        reserve(<void**>&self.evidence, &self.capacity, slot + 1, sizeof(Evidence))
        memset(self.evidence + before, 0, (self.capacity - before) * sizeof(Evidence))
        cdef Evidence* read = &self.evidence[slot]
        free(read.bins)
        memset(read, 0, sizeof(Evidence))
        read.bins = <Bin*>calloc((self.graph.nodes[slot].length >> BIN_BITS) + 1, sizeof(Bin))
        if read.bins == NULL:
            with gil:
                raise MemoryError()
        read.stated_error, read.clock, read.rival = stated_error, self.bases, NOBODY
        return 0

    cdef void feed_back(self) noexcept nogil:
        """Line 21 of Algorithm 2."""
        cdef Py_ssize_t index
        cdef int32_t slot
        for index in range(self.graph.dropped.size):
            slot = self.graph.dropped.items[index]
            free(self.evidence[slot].bins)
            self.evidence[slot].bins = NULL
            if self.has_feedback:
                self.detector.forget(slot)
        self.graph.dropped.size = 0

    cdef int judge(
        self, const Alignment* found, int count, int32_t length, float stated_error, Verdict* verdicts
    ) noexcept nogil:
        """Say of each alignment whether it joins reads of one species from end to end; return the best."""
        cdef float noise[2 * MAX_ALIGNMENTS]
        cdef float least = 1, errors, merit, best_merit = -1
        cdef int32_t left, right, shortest
        cdef int index, best = 0
        cdef Evidence* other
        for index in range(count):
            other = &self.evidence[found[index].slot]
            errors = stated_error if stated_error >= 0 else self.usual_error
            errors += other.stated_error if other.stated_error >= 0 else self.usual_error
            verdicts[index].excess = found[index].divergence - self.intercept - self.slope * errors
            noise[index] = 2 * sqrt(found[index].divergence / found[index].compared)
            least = min(least, verdicts[index].excess + noise[index])
        for index in range(count):
            other = &self.evidence[found[index].slot]
            verdicts[index].is_kin = (
                verdicts[index].excess - noise[index] <= min(least, other.usual_excess) + self.tolerance
            )
            left = found[index].start.query - found[index].start.target
            right = length - found[index].end.query
            right -= self.graph.nodes[found[index].slot].length - found[index].end.target
            if max(left, right) <= SLACK:
                verdicts[index].relation = AROUND
            elif min(left, right) >= -SLACK:
                verdicts[index].relation = INSIDE
            else:
                verdicts[index].relation = AFTER if left > right else BEFORE
            shortest = self.min_overlap if verdicts[index].relation <= AFTER else self.min_overlap // 2
            verdicts[index].is_overlap = (
                verdicts[index].is_kin
                and not (found[index].forks_left or found[index].forks_right)
                and aligned(&found[index]) >= shortest
            )
            # Length counts, and so does every edit that the two reads' errors do not explain.
            merit = aligned(&found[index]) * max(0.05, 1 - 8 * max(0, verdicts[index].excess - least + 0.02))
            merit *= 0.5 if other.doubts or not other.partners else 1
            if merit > best_merit:
                best, best_merit = index, merit
        return best

    cdef bint is_contained(self, const Alignment* found, int count, const Verdict* verdicts) noexcept nogil:
        cdef int index
        for index in range(count):
            if verdicts[index].is_overlap and verdicts[index].relation == AROUND:
                if not self.evidence[found[index].slot].doubts:
                    return True
        return False

    cdef bint is_crowded(
        self, const Alignment* found, int count, int32_t length, const Verdict* verdicts
    ) noexcept nogil:
        """A read that several stored ones cover all along adds nothing, even where the graph cannot tell.

        That happens on a small circle, round which two reads overlap at both ends.
        """
        cdef int32_t position, margin = min(FLANK, length // 4)
        cdef int index, part, cover
        for part in range(9):
            position, cover = margin + (length - 2 * margin) // 8 * part, 0
            for index in range(count):
                if verdicts[index].is_overlap and self.evidence[found[index].slot].partners:
                    cover += found[index].start.query <= position <= found[index].end.query
            if cover < CROWD:
                return False
        return True

    cdef bint is_poor_and_covered(
        self, const Alignment* found, int count, int best, int32_t length, const Verdict* verdicts
    ) noexcept nogil:
        """A read that is worse than is usual here, and brings nothing new, must not displace better ones."""
        if count == 0 or not verdicts[best].is_kin:
            return False
        cdef Evidence* nearest = &self.evidence[found[best].slot]
        if nearest.partners < 2 or found[best].divergence < nearest.divergence + POORER:
            return False
        cdef int32_t component = self.graph.nodes[found[best].slot].component
        cdef int index
        for index in range(count):
            if verdicts[index].is_kin and self.evidence[found[index].slot].partners:
                if self.graph.nodes[found[index].slot].component != component:
                    return False
        return self.is_covered(found, count, length, verdicts, 1)

    cdef bint is_covered(
        self, const Alignment* found, int count, int32_t length, const Verdict* verdicts, int partners
    ) noexcept nogil:
        """Say whether stored reads with this many partners align with nearly all of the read."""
        cdef int32_t reached = 0, before = -1
        cdef int index
        while reached > before:
            before = reached
            for index in range(count):
                if verdicts[index].is_kin and self.evidence[found[index].slot].partners >= partners:
                    if found[index].start.query <= reached + 2 * FLANK:
                        reached = max(reached, found[index].end.query)
        return reached > 0 and reached >= length - 2 * FLANK

    cdef void learn(
        self, int32_t slot, const Alignment* found, int count, int best, const Verdict* verdicts
    ) noexcept nogil:
        """Add what the new read's alignments show to the evidence on both sides."""
        cdef Evidence* read = &self.evidence[slot]
        cdef Evidence* other
        cdef int32_t length = self.graph.nodes[slot].length, other_length, start, end
        cdef int index
        cdef bint had_doubts
        for index in range(count):
            other, other_length = &self.evidence[found[index].slot], self.graph.nodes[found[index].slot].length
            read.is_touched = other.is_touched = True
            read.is_placed |= 2 * aligned(&found[index]) >= length
            other.is_placed |= 2 * aligned(&found[index]) >= other_length
            if verdicts[index].is_kin:
                start, end = found[index].start.target, found[index].end.target
                if found[index].is_flipped:
                    start, end = other_length - end, other_length - start
                had_doubts = other.doubts > 0
                mark_spanned(other, other_length, start, end)
                mark_spanned(read, length, found[index].start.query, found[index].end.query)
                if verdicts[index].is_overlap and not other.doubts:
                    other.is_cleared |= had_doubts or (other.is_placed and not other.partners)
                    other.partners += 1
                    read.partners += 1
                    other.usual_excess += (verdicts[index].excess - other.usual_excess) / min(other.partners + 1, 8)
                    other.divergence += (found[index].divergence - other.divergence) / min(other.partners, 8)
            elif index == best and not other.partners:
                # Reads that only ever meet poor matches are poor reads, and must come to accept each other.
                other.usual_excess += (verdicts[index].excess - other.usual_excess) / 3
        for index in range(count):
            if verdicts[index].is_kin and aligned(&found[index]) >= MIN_EVIDENCE:
                if found[index].forks_left:
                    self.note_fork(slot, &found[index], False)
                if found[index].forks_right:
                    self.note_fork(slot, &found[index], True)
        if read.doubts:
            read.partners = 0
        if count:
            read.divergence = found[best].divergence
            if verdicts[best].is_kin:
                read.usual_excess = (verdicts[best].excess + self.evidence[found[best].slot].usual_excess) / 2

    cdef void sample(self, float stated_error, const Alignment* found) noexcept nogil:
        if aligned(found) >= 2 * MIN_EVIDENCE and not (found.forks_left or found.forks_right):
            self.samples[self.sample_count % SAMPLES][0] = stated_error
            self.samples[self.sample_count % SAMPLES][1] = self.evidence[found.slot].stated_error
            self.samples[self.sample_count % SAMPLES][2] = found.divergence
            self.sample_count += 1

    cdef void note_fork(self, int32_t slot, const Alignment* found, bint is_right) noexcept nogil:
        """Where two reads part, one is a chimera or has junk there, or else both leave a repeat."""
        cdef Evidence* read = &self.evidence[slot]
        cdef Evidence* other = &self.evidence[found.slot]
        cdef int32_t length = self.graph.nodes[slot].length, other_length = self.graph.nodes[found.slot].length
        cdef int32_t here = found.end.query if is_right else found.start.query
        cdef int32_t there = found.end.target if is_right else found.start.target
        cdef int32_t far_here = found.start.query if is_right else length - found.end.query
        cdef int32_t far_there = found.start.target if is_right else other_length - found.end.target
        cdef bint end = not is_right
        if found.is_flipped:
            there = other_length - there
        cdef bint is_vouched = is_vouched_at(read, here)
        cdef bint other_is_vouched = is_vouched_at(other, there)
        tally(read, here >> BIN_BITS, 0, 1)
        if is_vouched or not other_is_vouched:
            tally(other, there >> BIN_BITS, 0, 1)
        if is_vouched and not other_is_vouched:
            other.strikes += 1
        if is_vouched and other_is_vouched:
            if far_here < FLANK:
                note_repeat(read, end, far_here + aligned(found))
            if far_there < FLANK:
                note_repeat(other, end ^ found.is_flipped, far_there + aligned(found))

    cdef int link(
        self, int32_t slot, const Alignment* found, int count, int best, const Verdict* verdicts
    ) except -1 nogil:
        """Hand the graph the overlaps that are new and in which neither read is in doubt, the best first."""
        cdef int turn, index, earlier
        cdef Node* node = &self.graph.nodes[slot]
        cdef bint is_known
        for turn in range(0 if self.evidence[slot].doubts else count):
            index = best if turn == 0 else turn - (turn <= best)
            if not verdicts[index].is_overlap or self.evidence[found[index].slot].doubts:
                continue
            is_known = False
            for earlier in range(node.degree):
                is_known |= node.links[earlier].other == found[index].slot
            for earlier in range(self.graph.offered_count):
                is_known |= self.graph.offered[earlier].other == found[index].slot
            if not is_known:
                self.graph.offer(
                    Link(
                        found[index].slot,
                        found[index].start.query - found[index].start.target,
                        verdicts[index].relation,
                        found[index].is_flipped,
                        <uint16_t>(1000 * found[index].divergence),
                    )
                )
        return self.graph.settle(slot)

    cdef void note_rivals(
        self, int32_t slot, const Alignment* found, int count, int best, const Verdict* verdicts
    ) noexcept nogil:
        """A read that is at home with one stored read, and only like another, shows them to be of two species."""
        cdef int index
        cdef Evidence* other
        if not count or not verdicts[best].is_overlap:
            return
        if self.graph.nodes[slot].number < 0:
            slot = found[best].slot
        if self.graph.nodes[slot].number < 0:
            return
        for index in range(count):
            other = &self.evidence[found[index].slot]
            if not verdicts[index].is_kin and aligned(&found[index]) >= MIN_RIVALRY and other.partners:
                if verdicts[index].excess > max(other.usual_excess, verdicts[best].excess) + self.tolerance:
                    self.evidence[slot].rival = found[index].slot
                    self.evidence[slot].rival_number = found[index].number

    cdef int search_stored(self, int32_t slot, Alignment* found, Verdict* verdicts, int* best) noexcept nogil:
        cdef const Sequence* sequence = &self.detector.held[slot].sequence
        cdef int count = self.detector.search(sequence, self.max_level, 0, slot, self.space, found)
        best[0] = self.judge(found, count, sequence.length, self.evidence[slot].stated_error, verdicts)
        return count

    cdef int review(self, int32_t slot) except -1 nogil:
        """A read that has been cleared of doubt gets the links it was denied."""
        cdef Alignment found[MAX_ALIGNMENTS]
        cdef Verdict verdicts[MAX_ALIGNMENTS]
        cdef int best
        cdef int count = self.search_stored(slot, found, verdicts, &best)
        self.evidence[slot].strikes, self.evidence[slot].is_cleared = 0, False
        self.link(slot, found, count, best, verdicts)
        self.feed_back()
        return 0

    cdef int32_t nearest_to(self, int32_t slot, float* share) noexcept nogil:
        cdef Alignment found[MAX_ALIGNMENTS]
        cdef Verdict verdicts[MAX_ALIGNMENTS]
        cdef int best, index
        cdef int count = self.search_stored(slot, found, verdicts, &best)
        cdef int64_t covered = 0
        for index in range(count):
            covered += aligned(&found[index])
        share[0] = min(covered, 2 * aligned(&found[best])) / <float>self.graph.nodes[slot].length if count else 0
        return found[best].slot if count else NOBODY

    def nearest(self, int32_t slot):
        """Return the stored read that this one is most like, or -1, and about what share of it aligns."""
        cdef float share
        self.detector.held_in(slot)
        other = self.nearest_to(slot, &share)
        return other, share

    def evict(self, int32_t slot):
        """Free a read. The reads it stood for go to the nearest; if there is none, return their number and bases."""
        cdef int32_t heir = NOBODY
        cdef float share = 0
        self.detector.held_in(slot)
        cdef Node node = self.graph.nodes[slot]
        if node.number >= 0:
            if self.evidence[slot].is_touched:
                heir = self.nearest_to(slot, &share)
            if share < 0.25:
                heir = node.links[0].other if node.degree else LATER
            self.graph.drop(slot, heir)
            self.feed_back()
        if not self.has_feedback:
            self.detector.forget(slot)
            self.graph.recycle(slot)
        return node.reads * (heir == LATER), node.bases * (heir == LATER)

    def evidence_table(self):
        """Return a record array with a row per slot.

        `waited` is in kilobases, `divergence` per 1000 bases, and `rival` -1 unless that read is still stored.
        """
        import numpy as np

        names = "is_held doubts strikes partners rival waited repeat_left repeat_right".split()
        names += ["is_placed", "is_touched", "divergence"]
        table = np.zeros((self.graph.slots, len(names)), np.int32)
        cdef int32_t[:, ::1] rows = table
        cdef Evidence* read
        cdef Py_ssize_t slot
        for slot in range(self.graph.slots):
            read = &self.evidence[slot]
            rows[slot, 0] = slot < self.detector.capacity and self.detector.held[slot].sequence.blocks != NULL
            rows[slot, 1], rows[slot, 2], rows[slot, 3] = read.doubts, read.strikes, read.partners
            is_current = read.rival != NOBODY and self.graph.nodes[read.rival].number == read.rival_number >= 0
            rows[slot, 4] = read.rival if is_current else NOBODY
            rows[slot, 5] = min((self.bases - read.clock) // 1000, 0x7FFFFFFF)
            rows[slot, 6], rows[slot, 7], rows[slot, 8] = repeat_at(read, 0), repeat_at(read, 1), read.is_placed
            rows[slot, 9], rows[slot, 10] = read.is_touched, <int32_t>(1000 * read.divergence)
        return table.view([(name, np.int32) for name in names]).reshape(-1)
