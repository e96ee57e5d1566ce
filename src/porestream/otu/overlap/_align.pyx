"""Align a read with others along chains of seeds, and on to where they end or fork.

A chain is cut into *walks*: one outwards from each end, and one for each stretch between its seeds. They do not depend
on each other, so the walks of all of a read's chains take their steps side by side, in the lanes of _align.h.
"""

from libc.stdint cimport uint64_t
from libc.stdlib cimport abs
from libc.string cimport memset

from porestream.otu.overlap._packed cimport Block, block_at, fetch_bases
from porestream.otu.overlap._thresholds cimport (
    LONE_SEED_MAX_EDITS, LONG_INDEL, OFF_DIAGONAL, PROBE_MAX_EDITS, PROBE_ROUNDS, PROBES, STEP_REWARD, STRETCH,
    SURE_SEEDS, X_DROP, K,
)

cdef extern from "_align.h" nogil:
    enum:
        LANES
        STEP

    ctypedef struct Lanes:
        uint64_t* high
        uint64_t* low
        uint64_t* flip

    void take_steps(Lanes* query, Lanes* target, int count, int32_t* edits, int32_t* taken)
    void find_steps(Lanes* query, Lanes* halves, int32_t* edits, int32_t* ends)

cdef enum:
    # LANES, for the lengths of arrays.
    LANE_COUNT = 16
    # A probe looks in this many windows of 128 bases, 64 apart, which reach LONG_INDEL to each side.
    WINDOWS = 3
    # The target is fetched from memory in advance, to this far beyond the chain. Few outer walks go further.
    FETCHED_BEYOND = 600


cdef void queue_chain(
    Aligner* aligner, const PackedRead* target, bint is_flipped, const Positions* seeds, int count, Alignment* found
) noexcept nogil:
    """Queue the alignment along `seeds`, which must rise in both reads.

    By the end of `align_queued`, all of `found` but its `number` and `slot` is filled in.
    """
    cdef const PackedRead* query = aligner.query
    cdef int32_t drift, stretch = max(STRETCH, (seeds[count - 1].query - seeds[0].query) // (MAX_WALKS // 8))
    if aligner.count + min(count + 1, MAX_WALKS // 2) > MAX_WALKS:
        align_queued(aligner)
    cdef int seed, first = 0, first_walk = aligner.count
    cdef Walk* walk
    cdef Walk inner
    memset(&inner, 0, sizeof(inner))
    inner.target, inner.alignment, inner.flips_target, inner.is_sure = target[0], found, is_flipped, count >= SURE_SEEDS
    found.is_flipped = is_flipped
    fetch_bases(target, seeds[0].target - FETCHED_BEYOND, seeds[count - 1].target + FETCHED_BEYOND, is_flipped)
    walk = begin(aligner, &inner, Positions(query.length - seeds[0].query, target.length - seeds[0].target))
    walk.is_outer, walk.flips_query, walk.flips_target = True, True, not is_flipped
    for seed in range(1, count):
        drift = seeds[seed].target - seeds[seed].query - (seeds[seed - 1].target - seeds[seed - 1].query)
        if (
            seeds[seed].query - seeds[first].query >= stretch
            or seed == count - 1
            or (abs(drift) >= OFF_DIAGONAL and aligner.count - first_walk < MAX_WALKS // 4)
        ):
            walk = begin(aligner, &inner, seeds[first])
            walk.last_start = min(walk.last_start, seeds[seed].query - STEP // 2)
            first = seed
    walk = begin(aligner, &inner, seeds[count - 1])
    walk.is_outer = True


cdef inline Walk* begin(Aligner* aligner, const Walk* pattern, Positions start) noexcept nogil:
    cdef Walk* walk = &aligner.walks[aligner.count]
    aligner.count += 1
    walk[0] = pattern[0]
    walk.start = walk.now.end = walk.best.end = start
    walk.last_start = aligner.query.length - STEP
    return walk


cdef void align_queued(Aligner* aligner) noexcept nogil:
    """Finish all alignments that are queued."""
    cdef int first = 0
    take_walks(aligner)
    while first < aligner.count:
        first += join_walks(aligner.query, aligner.walks + first)
    aligner.count = 0


cdef void take_walks(Aligner* aligner) noexcept nogil:
    """Take every walk to its end. The outer ones go first, since they may be long, and the others fill the lanes."""
    cdef const PackedRead* query = aligner.query
    cdef Walk* walks[LANE_COUNT]
    cdef Walk* walk
    cdef Lanes queries, targets
    cdef int32_t edits[LANE_COUNT]
    cdef int32_t taken[LANE_COUNT]
    cdef int lane, going_on, busy = 0, waiting = 0
    cdef bint are_outer = True
    memset(&queries, 0, sizeof(queries))
    memset(&targets, 0, sizeof(targets))
    while True:
        while busy < LANES and waiting < aligner.count:
            walks[busy] = &aligner.walks[waiting]
            busy += (walks[busy].is_outer == are_outer) & has_room(walks[busy])
            waiting += 1
            if waiting == aligner.count and are_outer:
                waiting, are_outer = 0, False
        if busy == 0:
            return
        for lane in range(busy):
            walk = walks[lane]
            load(&queries, lane, query, walk.now.end.query, walk.flips_query)
            load(&targets, lane, &walk.target, walk.now.end.target, walk.flips_target)
        take_steps(&queries, &targets, busy, edits, taken)
        going_on = 0
        for lane in range(busy):
            walk = walks[going_on] = walks[lane]
            note_step(walk, edits[lane], taken[lane])
            if walk.best.score - walk.now.score > X_DROP and not probe_ahead(query, walk):
                walk.has_forked = True
            else:
                going_on += has_room(walk)
        busy = going_on


cdef inline bint has_room(const Walk* walk) noexcept nogil:
    return (walk.now.end.query <= walk.last_start) & (walk.now.end.target <= walk.target.length - STEP)


cdef inline void load(Lanes* lanes, int lane, const PackedRead* read, int32_t start, bint is_flipped) noexcept nogil:
    """Put 64 bases from `start` in a lane, counted along the reverse complement if `is_flipped`."""
    cdef int64_t flip = -<int64_t>is_flipped
    cdef Block bases = block_at(read, start + ((read.length - 64 - 2 * start) & flip), False)
    lanes.high[lane], lanes.low[lane], lanes.flip[lane] = bases.high, bases.low, flip


cdef inline void note_step(Walk* walk, int32_t edits, int32_t taken) noexcept nogil:
    cdef Progress now = walk.now
    now.end = Positions(now.end.query + STEP, min(now.end.target + taken, walk.target.length))
    now.score += STEP_REWARD - edits
    now.edits += edits
    now.steps += 1
    walk.now = now
    if now.score > walk.best.score:
        walk.best, walk.probe_rounds = now, 0


cdef bint probe_ahead(const PackedRead* query, Walk* walk) noexcept nogil:
    """Look for where the reads agree again after an outer walk has lost them. If they do, move it there."""
    cdef Positions place = walk.now.end if walk.probe_rounds else walk.best.end
    cdef Positions starts[LANE_COUNT]
    cdef Lanes queries
    cdef Lanes halves[2]
    cdef int32_t edits[LANE_COUNT]
    cdef int32_t ends[LANE_COUNT]
    cdef int32_t probe, window, start, position
    cdef int lane, best, count = 0
    walk.probe_rounds += 1
    if not (walk.is_outer and (walk.is_sure or walk.best.score >= X_DROP)) or walk.probe_rounds > PROBE_ROUNDS:
        return False
    memset(&queries, 0, sizeof(queries))
    memset(halves, 0, sizeof(halves))
    for probe in range(PROBES):
        start = place.query + STEP + 2 * STEP * probe
        if start + STEP > query.length or place.target + 128 > walk.target.length:
            break
        for window in range(WINDOWS):
            position = place.target + max(0, start - place.query - LONG_INDEL + 64 * window)
            starts[count] = Positions(start, min(position, walk.target.length - 128))
            load(&queries, count, query, start, walk.flips_query)
            load(&halves[0], count, &walk.target, starts[count].target, walk.flips_target)
            load(&halves[1], count, &walk.target, starts[count].target + 64, walk.flips_target)
            count += 1
    if count:
        find_steps(&queries, halves, edits, ends)
    for probe in range(count // WINDOWS):
        best = WINDOWS * probe
        for lane in range(best + 1, best + WINDOWS):
            best = lane if edits[lane] < edits[best] else best
        if edits[best] <= PROBE_MAX_EDITS:
            walk.now.end = Positions(starts[best].query + STEP, starts[best].target + ends[best])
            walk.now.score = walk.best.score - X_DROP // 2
            return True
    return False


cdef int join_walks(const PackedRead* query, const Walk* walks) noexcept nogil:
    """Fill in the alignment of the chain whose walks begin here, and return how many they are.

    It ends where its score is highest, so a chance seed beyond a fork is no part of it.
    """
    cdef Alignment* found = walks.alignment
    cdef Progress best = walks.best
    cdef const Walk* walk = walks + 1
    found.start = Positions(query.length - best.end.query, walks.target.length - best.end.target)
    found.forks_left, best.end = walks.has_forked, walk.start
    cdef Progress now = best
    while True:
        if now.score + walk.best.score >= best.score:
            best = followed_by(now, walk.best)
        now = followed_by(now, walk.now)
        found.forks_right = walk.has_forked or best.score - now.score > X_DROP
        if walk.is_outer:
            break
        walk += 1
        if found.forks_right and best.score < X_DROP:
            # What came before, such as a chance seed, is no part of this alignment.
            best = now = Progress(walk.start, 0, 0, 0)
            found.start, found.forks_left = walk.start, True
        elif found.forks_right:
            now.score = best.score - X_DROP // 2
    found.end, found.score, found.compared = best.end, best.score, STEP * best.steps + 1
    found.divergence = best.edits / <float>max(STEP * best.steps, 1)
    return walk + 1 - walks


cdef inline Progress followed_by(Progress first, Progress second) noexcept nogil:
    return Progress(second.end, first.score + second.score, first.edits + second.edits, first.steps + second.steps)


cdef int keep_promising(const PackedRead* query, LoneSeed* seeds, int count) noexcept nogil:
    """Move the seeds that one step to each side shows to be more than chance to the front, and return how many."""
    cdef Lanes queries, targets
    cdef int32_t edits[LANE_COUNT]
    cdef int32_t taken[LANE_COUNT]
    cdef LoneSeed* lone
    cdef int index, size, first = 0, kept = 0
    count = keep_exact(query, seeds, count)
    memset(&queries, 0, sizeof(queries))
    memset(&targets, 0, sizeof(targets))
    while first < count:
        size = min(count - first, LANES // 2)
        for index in range(size):
            lone = &seeds[first + index]
            load(&queries, 2 * index, query, lone.seed.query + K, False)
            load(&targets, 2 * index, &lone.target, lone.seed.target + K, lone.is_flipped)
            load(&queries, 2 * index + 1, query, query.length - lone.seed.query, True)
            load(&targets, 2 * index + 1, &lone.target, lone.target.length - lone.seed.target, not lone.is_flipped)
        take_steps(&queries, &targets, 2 * size, edits, taken)
        for index in range(size):
            seeds[kept] = seeds[first + index]
            kept += edits[2 * index] + edits[2 * index + 1] <= LONE_SEED_MAX_EDITS
        first += size
    return kept


cdef int keep_exact(const PackedRead* query, LoneSeed* seeds, int count) noexcept nogil:
    """Likewise, leave out the index's false hits."""
    cdef Block one, other
    cdef LoneSeed* lone
    cdef int index, kept = 0
    for index in range(count):
        lone = &seeds[index]
        fetch_bases(&lone.target, lone.seed.target - 96, lone.seed.target + 96, lone.is_flipped)
    for index in range(count):
        seeds[kept] = seeds[index]
        one = block_at(query, seeds[kept].seed.query, False)
        other = block_at(&seeds[kept].target, seeds[kept].seed.target, seeds[kept].is_flipped)
        kept += (one.high ^ other.high | one.low ^ other.low) << (64 - K) == 0
    return kept
