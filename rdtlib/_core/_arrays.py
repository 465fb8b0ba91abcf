"""Names for the array and argument types that the library passes around."""

from collections.abc import Iterable
from typing import SupportsFloat, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.floating]
Ints: TypeAlias = NDArray[np.int64]
Bools: TypeAlias = NDArray[np.bool_]
Numbers: TypeAlias = Iterable[SupportsFloat]
