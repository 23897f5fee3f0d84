"""Returns: a history of years, and paths into the future."""

from dataclasses import dataclass, replace

import numpy as np

from outlive.core.arrays import Array
from outlive.core.errors import InputError

STOCK_VOLATILITY = 0.12  #: an asset that swings more than this counts as a stock, and any other as a bond


@dataclass(frozen=True)
class History:
    """Nominal calendar-year returns, as fractions."""

    assets: tuple[str, ...]
    years: Array  #: (K,)
    returns: Array  #: (K, N)
    inflation: Array | None = None  #: (K,)
    source: str = "the history"

    def overlaps(self, other: "History") -> bool:
        return bool(np.isin(other.years, self.years).any())

    def shifted(self, shift: float | Array) -> "History":
        """Add `shift` to the returns. Inflation stays."""
        returns = self.returns + shift
        if (returns <= -1).any():
            k, i = np.argwhere(returns <= -1)[0]
            place = f"{self.source}, year {self.years[k]}, column '{self.assets[i]}'"
            raise _total_loss(place, self.returns[k, i], returns[k, i])
        return replace(self, returns=returns)


@dataclass(frozen=True)
class Paths:
    """S equally likely futures of T years. Returns and inflation are fractions."""

    assets: tuple[str, ...]
    returns: Array  #: (S, T, N)
    inflation: Array | None = None  #: (S, T); None where prices are not modeled
    source: str = "the scenarios"

    def __len__(self) -> int:
        return len(self.returns)

    def __getitem__(self, rows: slice) -> "Paths":
        inflation = None if self.inflation is None else self.inflation[rows]
        return replace(self, returns=self.returns[rows], inflation=inflation)

    def shifted(self, shift: float) -> "Paths":
        returns = self.returns + shift
        if (returns <= -1).any():
            s, t, i = np.argwhere(returns <= -1)[0]
            place = f"{self.source}, scenario number {s + 1}, t = {t + 1}, column '{self.assets[i]}'"
            raise _total_loss(place, self.returns[s, t, i], returns[s, t, i])
        return replace(self, returns=returns)


def _total_loss(place: str, before: float, after: float) -> InputError:
    return InputError(
        f"{place}: a shift of {after - before:+.4g} turns the return {before:.2%} into {after:.2%}, "
        "a loss of 100% or more. Use a smaller shift (-0.12 takes 12 points off)"
    )
