import numpy as np
from numpy.typing import NDArray

class OverlapFilter:
    tolerance: float
    shortest_read: int
    def calibrate(self, slope: float, intercept: float, tolerance: float, usual_error: float) -> None: ...
    def divergence_samples(self) -> NDArray[np.float32]: ...
