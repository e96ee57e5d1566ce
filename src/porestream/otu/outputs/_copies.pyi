import numpy as np
from numpy.typing import NDArray

WORD_LENGTH: int

def find_copies(text: bytes, bounds: NDArray[np.int64]) -> NDArray[np.int64]: ...
