"""The assembly graph, and long reads aligned to it: what both the paper's method and our additions work on.

1. assembly_graph.py: segments, nodes and links.
2. hits.py: a read as its alignments to nodes.
3. aligner.py finds those alignments, with _seeds.pyx, _mapper.pyx and _extension.pxd. alignment_files.py takes them
   from PAF, SAM or BAM. base_alignments.py aligns a consensus base by base.
4. kept_reads.py: the reads that are stored for later.
"""
