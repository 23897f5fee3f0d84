"""The grid of wealth.

Grid point i is scale · (f_i − 1), where f_i runs over the floating-point numbers from 1 up that
have `bits` binary digits after the point. So the grid is even near zero and geometric further up,
and the cell of a wealth can be read off its bit pattern.
"""

import numpy as np

from outlive.core.arrays import Array

ONE = 0x3FF0000000000000  #: the bits of 1.0


def grid_points(scale: float, bits: int, top: float) -> Array:
    count = int(np.ceil(np.log2(1 + top / scale))) * 2**bits + 1
    return scale * (((np.arange(count, dtype=np.int64) << (52 - bits)) + ONE).view(np.float64) - 1)


def locate(grid: Array, bits: int, values: Array) -> tuple[Array, Array]:
    """The cell of each value ≥ 0, and how far through it the value lies. The last cell extends upward."""
    cell = np.clip(((1 + values / grid[2**bits]).view(np.int64) - ONE) >> (52 - bits), 0, len(grid) - 2)
    low = grid.take(cell)
    return cell, (values - low) / (grid.take(cell + 1) - low)
