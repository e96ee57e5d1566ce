"""Our overlap detector. The paper assumes one and leaves it open; its own method is in ../graph.

Read the files in this order:

1. engine.py is the way in. It cuts the stream into batches, and holds all the parts. short_reads.py notices
   that the reads are short, and ../adapters cuts off their adapters. workers.py runs the threads.
2. _batch.pyx packs a batch's reads (_packed.pyx), and searches for them on all threads.
3. _detector.pyx does one search: seeds (_sketch.pyx) are looked up (_index.pyx), chained (_chains.pyx), and aligned
   (_align.pyx). The .h files have the vector code.
4. _backbone.pyx puts the reads into the graph one by one. `Backbone.arrive` lists the steps.
5. _filter.pyx decides which alignments are overlaps, with what _support.pyx has learnt about each stored read and
   calibration.py about the stream.
6. budget.py evicts reads to stay within --max-memory, and evicted.py keeps what is left of them.
7. _state.pyx saves and loads all of this for a checkpoint.

Every threshold has its name and reason in one of three files: _thresholds.pxd for the search, _filter_thresholds.pxd
for judging alignments, and thresholds.py for the Python code.

The detector *holds* the bases of each stored read. An alignment *forks* at an end beyond which both reads go on and
differ. An *overlap* is an alignment without a fork between reads of one species, and they are each other's *partners*.
"""
