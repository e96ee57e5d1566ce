from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

class ErrorModel:
    def __init__(self, weights: NDArray[np.float64], event_lengths: Sequence[float]) -> None: ...
    def sequence(self, molecules: list[tuple[bytes, float, int]]) -> list[tuple[bytes, bytes]]: ...
