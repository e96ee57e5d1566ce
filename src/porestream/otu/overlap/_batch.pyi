from dnaio import SequenceRecord

from porestream.otu.overlap._detector import Detector, SearchBuffers

LONGEST_READ: int

class Batch:
    size: int
    bases: int
    density: int
    def __init__(self, records: list[SequenceRecord]) -> None: ...
    def search(self, detector: Detector, buffers: SearchBuffers) -> None: ...
    def stored(self) -> list[tuple[int, int, bool]]: ...
    def counts(self, shortest: int) -> dict[str, int]: ...
