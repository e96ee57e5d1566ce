"""`porestream otu` on communities of close relatives and of many species, beside LRBinner.

runs.py writes the reads and runs each program on them. tables.py scores the runs, with trust.py for the labels of
otus.tsv, and figures.py draws the tables.
"""
