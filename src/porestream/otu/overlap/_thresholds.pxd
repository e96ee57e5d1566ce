# The thresholds of the search, in the order in which a read meets them. Python's are in thresholds.py.
# Lengths are in bases, and divergence is in edits per base.

cdef enum:
    # ---- Seeds (_sketch.pyx, _index.pyx)

    # Short enough that two reads of 80% accuracy share some, and long enough that few match by chance.
    # _vector.h is written for this length.
    K = 15
    # A sketch's density is the number of k-mers in DENSITY_SCALE that are seeds. They are chosen by one byte of their
    # hash, so a sparse sketch is part of every denser one.
    DENSITY_SCALE = 256
    # One k-mer in four. Denser seeds overlap so much that one error takes them all.
    MAX_DENSITY = 64
    # Repeats with a unit up to this long are of low complexity, and would match between any two genomes.
    LONGEST_REPEAT_UNIT = 6
    # Of 64 bases, about 48 differ from the base one unit on. In such a repeat only the errors do.
    LOW_COMPLEXITY_MISMATCHES = 24
    # Adapters and barcodes lie in this many blocks of 64 bases at each end of a read, which are not indexed.
    UNINDEXED_END_BLOCKS = 2

    # ---- Chains of seeds (_detector.pyx)

    # These two bound a search's time and memory. A very long read gets a sparser sketch of about MAX_SEEDS.
    MAX_SEEDS = 1 << 15
    MAX_HITS = 1 << 17
    # A hit tries this many earlier hits on the same read as the one before it in a chain, so chaining is linear.
    LOOK_BACK = 6
    # Indels shift a chain's diagonal. From one seed to the next it may drift by one long indel, plus a base for every
    # BASES_PER_DRIFT between them, and never by more than MAX_DRIFT.
    LONG_INDEL = 100
    BASES_PER_DRIFT = 8
    MAX_DRIFT = 1000
    # A chain scores the bases in its seeds, less one for this much drift, so that the straightest chain wins.
    DRIFT_PER_PENALTY = 16
    # No drift costs more than half a seed, so that a chain goes on across a long indel.
    MAX_DRIFT_PENALTY = K // 2
    # A chain of over two seeds is no chance. A hit that extends it without a penalty tries no other.
    SURE_CHAIN_SCORE = 2 * K
    # One chance match, even of a few more than K bases, must not make a chain.
    MIN_CHAIN_SCORE = K + 6
    # Only the best chains are aligned, so that a common repeat cannot slow a search.
    MAX_ALIGNMENTS = 32
    # A poor read's hits are also tried one by one. Nearly all are chance, so only this many are.
    MAX_LONE_SEEDS = 1000
    # An alignment that is shorter, or scores less, may be an adapter with its barcode, or chance.
    MIN_ALIGNED = 160
    MIN_ALIGNMENT_SCORE = 30

    # ---- Alignment (_align.pyx)

    # A step aligns this many bases of the query with the best prefix of 64 of the target, which fill a machine word.
    STEP = 56
    # A step scores this less its edits: unrelated sequence has about 29, two reads of 80% accuracy about 19.
    STEP_REWARD = 23
    # A lone seed is followed if one step to each side of it gives a clearly positive score.
    LONE_SEED_MAX_EDITS = 2 * STEP_REWARD - 2
    # Beyond the seeds, stop when the score has fallen this far: about 300 unrelated bases.
    # Less than that before a read's end is an adapter, a barcode or a poor stretch, and no fork.
    X_DROP = 30
    # A step can correct no more than this, so the alignment moves to a seed's diagonal when it is this far off.
    OFF_DIAGONAL = 64 - STEP
    # A long indel or a poor stretch throws the alignment off. It is sought again with PROBES steps of the query, each
    # within PROBE_REACH of the diagonal. The best of so many places needs fewer edits than a step does to be no chance.
    PROBES = 5
    PROBE_REACH = 128
    PROBE_MAX_EDITS = 18
    # If so many rounds of probes bring no better score, the reads have forked.
    PROBE_ROUNDS = 2
    # For speed, where two reads clearly agree, align a run of steps and then leap along seeds that are close together.
    # They clearly agree after LEAP_AFTER_STEPS with at most one edit in LEAP_BASES_PER_EDIT, if the last run had at
    # most RUN_MAX_EDITS. Reads that might be of related species are aligned throughout, for an exact divergence.
    LEAP_AFTER_STEPS = 6
    LEAP_BASES_PER_EDIT = 11
    RUN_STEPS = 2
    RUN_MAX_EDITS = 14
    # Divergence is sampled at least this often, and a longer gap between seeds might hide a fork.
    LONGEST_LEAP = 500
    LONGEST_SEED_GAP = 200


# An enum holds only integers. Here, Cython writes the quoted value wherever the name is used.
cdef extern from *:
    # ---- _backbone.pyx

    # A read that diverges more than this from its best match shares few seeds with any, and gets the densest sketch.
    double NOISY_DIVERGENCE "0.2"
    # An evicted read goes with its best match if this share of it aligns. Less may be a repeat of another species.
    double LEAST_SHARE_TO_REPRESENT "0.25"
