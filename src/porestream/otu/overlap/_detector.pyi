import numpy as np
from numpy.typing import NDArray

from porestream.otu.graph._overlap_graph import OverlapGraph

SEED_LENGTH: int
KMERS_PER_DENSITY: int
DENSEST: int
SEEDS_PER_BUCKET: int

class SearchBuffers: ...

class Detector:
    reads: int
    peak_reads: int
    bases: int
    sequence_bytes: int
    seeds: int
    buckets: int
    has_short_reads: bool
    seed_length: int
    def __init__(self, graph: OverlapGraph, feedback: bool, buckets: int) -> None: ...
    def bucket_bytes(self, more_pieces: int) -> int: ...
    def reindex(self, buckets: int, density: int, seed_length: int) -> None: ...
    def bases_of(self, slot: int) -> bytes: ...
    def tetramers(self, pieces: NDArray[np.int64], counts: NDArray[np.float32]) -> None: ...
