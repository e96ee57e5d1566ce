"""Which stored read each read of the stream ended up with, kept on disk.

The graph's journal says which read arrived in which slot, and which anchor it was dropped for. Replayed
backwards, it leads every read to a stored one with a single number per slot in memory.
"""

from collections.abc import Iterable, Iterator
from itertools import islice
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from porestream.otu._graph import ReducedGraph, replay_backwards

_BLOCK = 1 << 14
_HASHES_IN_MEMORY = 1 << 18


class Ledger:
    def __init__(self, graph: ReducedGraph, scratch: Path) -> None:
        self._graph = graph
        self._names, self._journal, self._heirs = (scratch / name for name in ("names", "journal", "heirs"))
        self._names.touch()
        self._journal.touch()
        self._decided = scratch / "decided"
        self.decide([])

    def record(self, names: list[bytes]) -> None:
        """Write down the reads that have arrived since the last call, and what the graph did."""
        with self._names.open("ab") as file:
            file.write(b"\n".join([*names, b""]))
        with self._journal.open("ab") as file:
            file.write(self._graph.take_journal())

    def repeated_names(self) -> int:
        """Count the reads whose id an earlier read had, holding only a share of the ids' hashes at a time."""
        hashes = self._names.with_name("hashes")
        with self._names.open("rb") as names, hashes.open("wb") as file:
            while block := list(islice(names, _BLOCK)):
                file.write(np.fromiter(map(hash, block), np.int64).tobytes())
        shares, distinct = 1 + self._graph.reads // _HASHES_IN_MEMORY, 0
        for share in range(shares):
            blocks = (block.view(np.int64) for block in _blocks_from_the_end(hashes))
            chosen = [np.unique(block[block % shares == share]) for block in blocks]
            distinct += len(np.unique(np.concatenate(chosen))) if chosen else 0
        return self._graph.reads - distinct

    def decide(self, blocks: Iterable[NDArray[np.int64]]) -> None:
        """Name the slots that stand for the evicted reads, in order of eviction. Until then, none does."""
        with self._decided.open("wb") as file:
            file.writelines(block.astype(np.int32).tobytes() for block in blocks)

    def replay(self) -> Iterator[tuple[list[bytes], NDArray[np.int32], NDArray[np.int32]]]:
        """Yield blocks of reads in order: names, the slots that stand for them (or -1), and 1 if stored."""
        self.record([])
        heirs = np.arange(self._graph.slots, dtype=np.int32) * 2 + 1
        decided = (slot for block in _blocks_from_the_end(self._decided) for slot in block[::-1].tolist())
        with self._heirs.open("wb") as file:
            for events in _blocks_from_the_end(self._journal):
                arrivals = np.empty(len(events) // 2, np.int32)
                file.write(arrivals[: replay_backwards(events, heirs, arrivals, decided)].tobytes())
        with self._names.open("rb") as file:
            for block in _blocks_from_the_end(self._heirs):
                yield [line[:-1] for line in islice(file, len(block))], block[::-1] >> 1, block[::-1] & 1

    def labelled(self, label_of_slot: NDArray[np.int64]) -> Iterator[tuple[bytes, int]]:
        """Yield each read's name and the label of the slot that stands for it, or 0 if none does."""
        labels = np.append(label_of_slot, 0)
        for names, slots, _ in self.replay():
            yield from zip(names, labels[slots].tolist(), strict=True)


def _blocks_from_the_end(path: Path) -> Iterator[NDArray[np.int32]]:
    with path.open("rb") as file:
        for stop in range(path.stat().st_size // 4, 0, -_BLOCK):
            start = max(0, stop - _BLOCK)
            file.seek(4 * start)
            yield np.frombuffer(file.read(4 * (stop - start)), np.int32)
