# The thresholds of the search, in the order in which a read meets them. Python's are in thresholds.py.
# Lengths are in bases, and divergence is in edits per base.

cdef enum:
    # ---- Seeds (_sketch.pyx, _index.pyx)

    # Short enough that two reads of 80% accuracy share some, and long enough that few match by chance.
    # _sketch.h is written for this length. Accurate reads have a few more bases on each side hashed with a seed.
    K = 15
    # A sketch's density is the number of k-mers in DENSITY_SCALE that are seeds. A sparse sketch is part of every
    # denser one.
    DENSITY_SCALE = 256
    # One k-mer in four. Denser seeds overlap so much that one error takes them all.
    MAX_DENSITY = 64
    # Repeats with a unit up to this long are of low complexity, and would match between any two genomes.
    LONGEST_REPEAT_UNIT = 6
    # Of 64 bases, about 48 differ from the base one unit on. In such a repeat only the errors do.
    LOW_COMPLEXITY_MISMATCHES = 24
    # Adapters and barcodes lie in this many blocks of 64 bases at each end of a read, which are not indexed.
    # In a stream of short reads they are, since most overlaps lie there.
    UNINDEXED_END_BLOCKS = 2
    # The index holds this many places for a seed at most, so that no repeat, however common, makes a look-up slower.
    MAX_PLACES = 8

    # ---- Chains of seeds (_chains.pyx, _detector.pyx)

    # These two bound a search's time and memory. A very long read gets a sparser sketch of about MAX_SEEDS.
    MAX_SEEDS = 1 << 15
    MAX_HITS = 3 << 15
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
    # Short reads overlap by little, and their adapters are cut. Two steps with this score are still no chance.
    MIN_SHORT_ALIGNED = 100
    MIN_SHORT_ALIGNMENT_SCORE = 14
    # An adapter with its barcode aligns within this reach of an end, a step beyond it included.
    ADAPTER_REACH = 300
    # Two reads that both go on unaligned for two steps have parted.
    PARTED_BASES = 112

    # ---- Alignment (_align.pyx)

    # A step of 56 bases scores this less its edits: unrelated sequence has about 29, two reads of 80% accuracy 19.
    STEP_REWARD = 23
    # A lone seed is followed if one step to each side of it gives a clearly positive score.
    LONE_SEED_MAX_EDITS = 2 * STEP_REWARD - 2
    # Beyond the seeds, stop when the score has fallen this far: about 300 unrelated bases.
    # Less than that before a read's end is an adapter, a barcode or a poor stretch, and no fork.
    X_DROP = 30
    # A chain is cut at its seeds into stretches of at least this length, which are aligned side by side. Shorter ones
    # would fill the vectors better, but the seeds that they start with would make the divergence seem less.
    STRETCH = 280
    # A step can correct no more than this, so a seed that is this far off the last one's diagonal starts a stretch.
    OFF_DIAGONAL = 8
    # A long indel or a poor stretch throws the alignment off. It is sought again with PROBES steps of the query, each
    # within LONG_INDEL of the diagonal. The best of so many places needs fewer edits than a step does to be no chance.
    PROBES = 5
    PROBE_MAX_EDITS = 18
    # If so many rounds of probes bring no better score, the reads have forked.
    PROBE_ROUNDS = 2
    # A chain of this many seeds is no chance, so its ends are probed even if they have not yet scored anything.
    SURE_SEEDS = 4


# An enum holds only integers. Here, Cython writes the quoted value wherever the name is used.
cdef extern from *:
    # ---- _backbone.pyx

    # An evicted read goes with its best match if this share of it aligns. Less may be a repeat of another species.
    double LEAST_SHARE_TO_REPRESENT "0.25"
