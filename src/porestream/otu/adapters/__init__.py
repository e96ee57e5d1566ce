"""Ours: learn the adapters and barcodes of whole-genome reads from the stream, and cut them off.

All that a kit puts before or after a molecule is called a flank. Both ends of a read are read inwards, the right one as
its reverse complement, so a flank has the same words whichever strand is given. A word's depth is its distance from
the end.

    cutter.py      the way in: notices flanks, cuts them, and keeps what the outputs need to undo that
    learning.py    which words are those of flanks
    _ends.pyx      the loops over the ends of reads
    thresholds.py  the thresholds, but for those at the top of _ends.pyx
"""
