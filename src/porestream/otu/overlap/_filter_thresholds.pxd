# The thresholds by which alignments are judged. Lengths are in bases, and divergence is in edits per base.

cdef enum:
    # ---- Which alignments are overlaps, and which reads add nothing (_filter.pyx)

    # A read that sticks out by no more than an adapter is contained.
    ADAPTER_LENGTH = 80
    # In a stream of short reads, an overlap may be as short as one in so many of the shorter read's bases.
    # At a depth of 10, reads then leave a gap only once in some 200 read lengths.
    READ_PER_SHORT_OVERLAP = 4
    # A divergence is measured on few bases, and is taken to be right within this many standard errors.
    STANDARD_ERRORS = 2
    # In choosing a read's best alignment, each 1% of divergence that errors do not explain takes this many percent off
    # the aligned length, so that a shorter match in its own species beats a longer one in a relative.
    DIVERGENCE_PENALTY = 8
    # A read is redundant if this many stored reads cover it at each of so many evenly spaced places. In a reduced graph
    # two are enough to cover any place.
    REDUNDANT_COVER = 3
    COVER_PLACES = 9
    # An alignment may stop this far short of where the reads part, or of a read's end.
    FLANK = 250
    # So a gap between two alignments is no sign of new sequence unless it is longer than this.
    LONGEST_COVER_GAP = 2 * FLANK
    # With fewer partners, a stored read's mean divergence is no standard by which to call another read poor.
    MIN_PARTNERS_TO_COMPARE = 2
    # With this many partners, a stored read's part of the genome is so well sequenced that a true junction there would
    # have been seen before.
    WELL_SEQUENCED_PARTNERS = 20
    # Calibration uses the latest alignments, to follow a run whose quality changes. Short ones are too noisy.
    CALIBRATION_SAMPLES = 1024
    MIN_CALIBRATION_LENGTH = 800
    # Short reads have no others.
    MIN_SHORT_CALIBRATION_LENGTH = 250

    # ---- What is learnt about a stored read (_support.pyx)

    # Support is counted in windows of 128 bases: about as exactly as an alignment places a fork.
    WINDOW_BITS = 7
    # One read that spans a window outweighs this many that fork there: a repeat's other copy may be in a far commoner
    # species.
    FORKS_PER_SPAN = 40
    # A shorter alignment may be a chance match or an adapter, and its forks mean nothing.
    MIN_FORK_ALIGNMENT = 400
    # The divergence of a shorter alignment is too uncertain to show that the reads are of two genomes.
    MIN_HOMOLOG_LENGTH = 300
    # A stored read meets about two earlier reads of each related genome. This bounds memory.
    MAX_HOMOLOGS = 16
    # Running means cover about this many of the latest values, so that they recover from a bad start.
    DIVERGENCE_MEAN_OF = 8
    REPEAT_MEAN_OF = 4
    # A poor read now and then seems to fork from another, while a second copy of a repeat does so all the time. So a
    # repeat needs MIN_REPEAT_FORKS, and one more for every PARTNERS_PER_REPEAT_FORK.
    MIN_REPEAT_FORKS = 2
    PARTNERS_PER_REPEAT_FORK = 8


# An enum holds only integers. Here, Cython writes the quoted value wherever the name is used.
cdef extern from *:
    # ---- _filter.pyx

    # DIVERGENCE_PENALTY starts this far below the least divergence, so that it also ranks the closest alignments.
    double PENALTY_MARGIN "0.02"
    # The penalty leaves this share of the length, so that length still ranks the alignments that are all far off.
    double LEAST_WEIGHT "0.05"
    # A stored read that is suspect or has no partner may be a chimera or junk, and its alignments count for this much.
    double UNSUPPORTED_WEIGHT "0.5"
    # A read is poor if it diverges this much more from a stored read than that read's partners do.
    float POOR_DIVERGENCE "0.04f"

    # ---- _support.pyx

    # A read without partners moves its usual excess a third of the way to that of each match that was refused.
    # Poor reads thus come to accept each other after a few meetings, and not after one with another species.
    double REFUSED_MEAN_OF "3.0"
