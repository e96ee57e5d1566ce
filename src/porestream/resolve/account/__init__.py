"""Account for every read and every segment, and so decide whether an assembly is complete.

While the reads come:

1. ledger.py gives each read a fate, and keeps the totals. It calls on stretches.py and control_strand.py.
2. coverage.py notes how deep and how long the reads are.
3. sample.py stores some of the reads that could show what an assembly lacks.

When a result is wanted:

4. verdict.py aligns that sample to the contigs. It calls on:
   - bodies.py, for reads that overlap each other and no contig;
   - contradictions.py, for reads that agree with each other on a way that no contig takes;
   - segments.py, for segments that are left over;
   - open_ends.py, for why each open end is open, and what would close it.
5. messages.py puts the verdict into words.

thresholds.py has every fixed value of this folder, with its reason.

stretch        a part of a read without a hit
body           stretches of several reads that overlap each other: a sequence that the sample has and the contigs lack
main depth     here, the long reads' coverage of the main replicon
"""
