"""Tables over a household's wealth, on the grid that `policies.grid` describes."""

import numpy as np

from outlive.core.arrays import Array
from outlive.core.compiled import step
from outlive.policies.grid import ONE

BITS = 5  #: the grid has 2**BITS points for each doubling of wealth


@step
def place(wealth: float, per_scale: float, points: int) -> tuple[np.uint64, float]:
    """The cell of a wealth ≥ 0, and how far through it the wealth lies. Past the top, a table is flat."""
    position = int(np.float64(1 + wealth * per_scale).view(np.int64) - ONE)
    position = min(position, ((points - 1) << (52 - BITS)) - 1)
    return np.uint64(position >> (52 - BITS)), (position & ((1 << (52 - BITS)) - 1)) * 2.0 ** (BITS - 52)


@step
def look_up(table: Array, wealth: float, per_scale: float) -> float:
    cell, beyond = place(wealth, per_scale, len(table))
    return float(table[cell] + beyond * (table[cell + np.uint64(1)] - table[cell]))
