"""Read tables over a household's wealth, on the grid that `outlive.policies.grid` describes."""

import numpy as np

from outlive.core.arrays import Array
from outlive.core.compiled import step
from outlive.policies.grid import ONE

BITS = 5  #: The grid has 2**BITS points for each doubling of wealth.
CELL_BITS = 52 - BITS  #: These last bits of a float say how far through its cell a wealth lies.


@step
def look_up(table: Array, wealth: float, per_scale: float) -> float:
    """Interpolate linearly at a wealth of 0 or more. Beyond the top of the grid, a table is flat."""
    position = int(np.float64(1 + wealth * per_scale).view(np.int64) - ONE)
    position = min(position, ((len(table) - 1) << CELL_BITS) - 1)
    cell, beyond = np.uint64(position >> CELL_BITS), (position & ((1 << CELL_BITS) - 1)) * 2.0**-CELL_BITS
    return float(table[cell] + beyond * (table[cell + np.uint64(1)] - table[cell]))
