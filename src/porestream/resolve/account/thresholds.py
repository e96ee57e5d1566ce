"""Every fixed value that the account depends on, with its reason. Lengths are in bases, and shares run from 0 to 1."""

# ---- stretches.py

# A shorter part of a read without a hit is an adapter, a barcode or a few short segments, and counts as aligned.
MIN_UNALIGNED = 200
# A stretch must be this long to need explaining. No replicon is shorter, and a read's poor patch seldom longer.
MIN_STRETCH = 500
# A stalled pore gives a short repeat with errors. A window of it has under half as many different words as bases,
# while even a genome with 25% GC has four fifths.
JUNK_WINDOW = 250
JUNK_WORD = 6
MAX_JUNK_WORD_SHARE = 0.55

# ---- control_strand.py

# The strand has 3,600 bases. A read of more than two copies is of something else, such as phage lambda itself.
MAX_CONTROL_LENGTH = 8000
# A read of it that is 80% accurate keeps one marker in this many bases, and an unrelated read next to none.
MAX_BASES_PER_MARKER = 400
MIN_MARKERS = 2

# ---- coverage.py

# Depth is noted once in this many bases of each segment, which shows a missing gene.
BASES_PER_POINT = 500
# Read lengths are counted in classes, of which this many make a doubling.
LENGTH_CLASSES_PER_DOUBLING = 8
# At this depth, chance leaves one point in 3,000 without a read. So a point that has none is not in the sample.
MIN_DEPTH_TO_MISS = 8

# ---- sample.py

# A hit of this length says which way a read goes. Shorter ones vary from read to read.
MIN_TELLING_HIT = 200
# All reads are stored up to this many that go the same way, and up to this many bases of unaligned ones. After each
# doubling, half as many are, so that the file and the time to check it hardly grow.
READS_PER_WAY = 16
UNALIGNED_BASES = 16_000_000
# The ways are counted in a table of this size. Two that share a slot are only thinned sooner.
WAY_SLOTS = 1 << 18

# ---- bodies.py

# Stretches are compared by their k-mers of this length, which is too long to match by chance.
KMER_LENGTH = 17
# This share of the k-mers is sampled, or less if they would be more than the second number, which bounds the memory.
KMER_SHARE = 0.25
MAX_KMERS = 600_000
# Two stretches with this many sampled k-mers in common overlap.
MIN_SHARED_KMERS = 3
# The depth of this many groups is measured, those with the most reads first. For each, this many stretches are
# aligned to each of a few others.
MAX_MEASURED_GROUPS = 20
MAX_MEASURING_STRETCHES = 200
PROBES = 3
# A body needs this share of the main depth: fewer reads may have strayed in from another barcode.
MIN_BODY_DEPTH_SHARE = 0.1
# But this depth is always enough, since ligation kits lose most molecules of a small plasmid.
SURE_BODY_DEPTH = 8
# A trace of another genome makes hundreds of shallow groups by chance. So a shallow one counts only if it has this
# share of the bases in all groups.
MIN_SHALLOW_BODY_SHARE = 0.1
# A body continues a contig if this share of its reads have a hit too. Only a chimera has one otherwise.
MIN_ATTACHED_SHARE = 0.25

# ---- contradictions.py

# Each of the two hits must have this many bases of the read to itself.
MIN_OWN_BASES = 300
# Two hits are out of line if they are off by over 1 kb, as for QUAST's misassemblies, or by a tenth of a small circle.
MAX_LOCAL_SHIFT = 1000
MAX_LOCAL_SHIFT_SHARE = 0.1
# A circle with this share too much in one place, such as a copy too many of a tandem repeat, is still that replicon.
MAX_LOCAL_EXCESS_SHARE = 0.002
# Alignments of noisy reads stop within this distance of the same place.
PLACE_TOLERANCE = 200
# Bacteria invert and excise pieces of their genomes in a few cells. The reads must be this share of the main depth.
MIN_CONTRADICTING_SHARE = 0.2

# ---- segments.py

# A segment is left over if no circle has this many of its bases in a row. Two versions of a repeat differ by less.
MIN_LEFT_OVER = 200

# ---- open_ends.py

# A read must have this much of the anchor on each side of a gap to be placed on it.
ANCHORING_BASES = 450
# "More reads" means up to this depth, which a flow cell gives each of a dozen bacteria, or at least twice the reads.
HORIZON_DEPTH = 100
MIN_HORIZON_FACTOR = 2
# The multiples of the reads so far that the advice chooses from.
FACTORS = (1.5, 2, 3, 5, 10, 20, 50, 100)
# The lengths that a gap may have if the graph does not say, each as likely as the others.
UNKNOWN_GAPS = (0, 100, 300, 700, 1500, 3000, 5000, 8000, 12_000, 20_000, 40_000)
# The chance of such a gap although the graph has a path, as where the short reads left a link out.
MISSING_LINK_CHANCE = 0.1
# The chance that one read which speaks against a gap's length is a chimera.
CHIMERA_CHANCE = 0.05
# The number of usable reads varies along a genome more than chance has it, by about half of its mean.
DEPTH_SHAPE = 4
# A chain takes about this many reads on its longest hop. Even so it fails with this chance, as where another copy of
# the repeat shares the marker.
CHAIN_READS = 3
BROKEN_CHAIN_CHANCE = 0.2
# If this many reads agree on a join and it was not made, their number is not what is lacking.
ENOUGH_READS = 10
# Where this many reads should have come and none has, more will not: chance does that in under 1 case of 100.
MIN_MISSED_READS = 5
# The long reads lack a contig if they have under this share of the depth that its short reads promise.
MAX_LACKING_SHARE = 0.05

# ---- verdict.py

# Chimeras and junk do not agree with each other, so this many reads that do are no chance.
MIN_AGREEING_READS = 3
# A run that could go on does not stop by itself while even this many agree,
MIN_SUSPICIOUS_READS = 2
# nor under this main depth. A plasmid with one copy per chromosome that is a third as long as the reads has a third
# of it, and is then seen in 96 cases of 100.
MIN_DEPTH_TO_STOP = 15
# Under this main depth, a complete assembly comes with a warning that such a plasmid may not have shown.
MIN_DEPTH_TO_VOUCH = 10
# Judging takes a last pass, so such a run is judged again only when it has this many times the reads.
RECHECK_FACTOR = 1.2
# A circle is followed by up to this much of its start, so that a read across the origin is one hit.
WRAPPED_BASES = 100_000
# Of the bases that are not junk or the control strand, a clean run aligns over 90%. Under the first share it gets a
# warning, and under the second it is not complete.
LOW_ALIGNED_SHARE = 0.8
MIN_ALIGNED_SHARE = 0.5
# Two strains of a species each have several percent that the other lacks.
MIN_MISSED_SHARE = 0.02
MAX_ALIGNED_SHARE_OF_A_STRAIN = 0.97
