"""Returns: a history of years, and paths into the future."""

from dataclasses import dataclass, replace

import numpy as np

from outlive.core.arrays import Array
from outlive.core.errors import InputError

STOCK_VOLATILITY = 0.12  #: an asset that swings more than this counts as a stock, and any other as a bond
LARGEST_USUAL = 0.6  #: If most of an asset's yearly returns are larger than this, they are not fractions.


@dataclass(frozen=True)
class History:
    """Calendar-year returns, as fractions. They are nominal, unless they come from `deflated`."""

    assets: tuple[str, ...]
    years: Array  #: (K,)
    returns: Array  #: (K, N)
    inflation: Array | None = None  #: (K,)
    source: str = "the history"
    #: A history of several groups, such as countries, names each row's. A group's rows are consecutive.
    groups: tuple[str, ...] = ()

    def part(self, rows: Array) -> "History":
        inflation = None if self.inflation is None else self.inflation[rows]
        groups = tuple(np.array(self.groups, dtype=object)[rows]) if self.groups else ()
        return History(self.assets, self.years[rows], self.returns[rows], inflation, self.source, groups)

    def by_group(self) -> list["History"]:
        """Return each group's own history. One without groups is a single group."""
        labels = np.array(self.groups)
        return [self.part(labels == label) for label in dict.fromkeys(self.groups)] or [self]

    def deflated(self) -> "History":
        """Return the returns after inflation."""
        if self.inflation is None:
            raise InputError(
                f"{self.source}: `after_inflation` needs a column 'inflation'. Name one in history.columns,"
                " or `join` a file with one"
            )
        return replace(self, returns=(1 + self.returns) / (1 + self.inflation[:, None]) - 1, inflation=None)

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


def stacked(histories: list[History]) -> History:
    """Put histories of the same assets one after another."""
    inflation = [one.inflation for one in histories if one.inflation is not None]
    return replace(
        histories[0],
        years=np.concatenate([one.years for one in histories]),
        returns=np.concatenate([one.returns for one in histories]),
        inflation=np.concatenate(inflation) if len(inflation) == len(histories) else None,
        groups=tuple(label for one in histories for label in one.groups),
    )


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

    def checked(self) -> "Paths":
        """Return paths that a program has given us, with the types above, if they can be returns."""
        try:
            assets, returns = tuple(map(str, self.assets)), np.asarray(self.returns, dtype=float)
        except (TypeError, ValueError):
            assets, returns = (), np.empty(0)
        if returns.ndim != 3 or not returns.size or not returns.shape[2] == len(assets) == len(set(assets)):
            raise InputError(
                f"{self.source}: returns must be numbers shaped (paths, years, assets), with a name for each"
                " asset. Reshape them, or correct the names"
            )
        if (large := (np.abs(returns) > LARGEST_USUAL).mean(axis=(0, 1)) > 0.5).any():
            i = int(large.argmax())
            raise InputError(
                f"{self.source}: the median return of '{assets[i]}' is {np.nanmedian(returns[..., i]):.3g}."
                " Give fractions (0.05 for 5%): take 1 off growth factors, and divide percentages by 100"
            )
        if (wrong := ~((returns > -1) & (returns < np.inf))).any():
            s, t, i = np.argwhere(wrong)[0]
            raise InputError(
                f"{self.source}: returns[{s}, {t}, {i}] is {returns[s, t, i]}. Give fractions above -1"
            )
        return replace(self, assets=assets, returns=returns)

    def first_years(self, horizon: int) -> "Paths":
        if self.returns.shape[1] < horizon:
            raise InputError(
                f"{self.source}: the paths have {self.returns.shape[1]} years, and the retiree needs"
                f" {horizon}. Lower retiree.horizon, or give longer paths"
            )
        return Paths(self.assets, self.returns[:, :horizon], source=self.source)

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
