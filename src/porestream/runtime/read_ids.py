"""Count repeated read ids in bounded memory."""

from itertools import islice
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

_BLOCK = 1 << 14
# 2 MB of hashes at a time, which the smallest memory budget can spare.
_HASHES_IN_MEMORY = 1 << 18


def repeats_warning(repeats: int) -> list[str]:
    """Return the line, if any, that tells of so many repeated ids."""
    if not repeats:
        return []
    return [
        f"{repeats:,} reads have the id of an earlier read, and are counted apart; check that no file is there twice"
    ]


def count_repeats(names: Path) -> int:
    """Return how many lines of the file `names` equal an earlier line. A file of their hashes is left beside it."""
    hashes = names.with_name("hashes")
    with names.open("rb") as lines, hashes.open("wb") as file:
        while block := list(islice(lines, _BLOCK)):
            file.write(np.fromiter(map(hash, block), np.int64).tobytes())
    count = hashes.stat().st_size // 8
    shares, distinct = 1 + count // _HASHES_IN_MEMORY, 0
    for share in range(shares):
        blocks = (np.fromfile(hashes, np.int64, _BLOCK, offset=8 * start) for start in range(0, count, _BLOCK))
        chosen = [_distinct(block[block % shares == share]) for block in blocks]
        distinct += len(_distinct(np.concatenate(chosen))) if chosen else 0
    return count - distinct


def _distinct(hashes: NDArray[np.int64]) -> NDArray[np.int64]:
    """Like `np.unique`, which takes twenty times as long on such values."""
    hashes.sort()
    return np.concatenate([hashes[:1], hashes[1:][hashes[1:] != hashes[:-1]]])
