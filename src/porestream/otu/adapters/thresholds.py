"""The thresholds of learning flanks, with their reasons. Lengths are in bases."""

# ---- Noticing flanks (cutter.py)

# So many reads of each batch are looked at. That takes a few thousandths of the batch's time.
WATCHED_READS = 48
# A flank that is no longer than this misleads no long read, so such reads are watched only beyond it.
HARMLESS_FLANK = 48
# Learning is slow. It starts when so many of the watched words recur, which three reads with one flank bring about.
MIN_RECURRENCE = 8
# The words of a small genome always recur, so recurrence must also be this many times what the last learning left.
RECURRENCE_RISE = 2

# ---- Learning their words (learning.py)

# A word must be in this many ends. Fewer are chance, a duplicate of one molecule, or the two strands of a duplex.
MIN_ENDS = 5
# A flank's word is at one depth in left ends and one in right ends, give or take this much, since the first and last
# bases through a pore are often not called.
DEPTH_SLACK = 24
# A repeat's word is at any depth. The slack takes in two fifths of all depths, and must hold this share of the ends.
SAME_DEPTH_SHARE = 0.85
# So many pairs of a word's ends are compared, to see whether they part after it.
COMPARED_PAIRS = 12
# Two poor reads of one place may seem to part, so it takes this many pairs and this share of those compared.
# The share is low, because the reads of a linear phage often start at the same base.
MIN_PARTING_PAIRS = 3
PARTING_SHARE = 1 / 3
# Errors hide the last words of a flank in many reads, so this quantile of where its words end is where it ends.
FLANK_END_QUANTILE = 0.7
# Enough for a hundred barcodes that share nothing, with their common errors. One word in 250 then matches by chance.
MAX_WORDS = 1 << 16
