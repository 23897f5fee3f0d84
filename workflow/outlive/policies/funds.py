"""Funds: fixed baskets of the assets, among which a policy chooses in place of the assets themselves."""

from collections.abc import Mapping

import numpy as np

from outlive.core.arrays import Array
from outlive.core.returns import STOCK_VOLATILITY, History
from outlive.policies.weights import asset_index


def _usual_funds(years: History) -> dict[str, Array]:
    """Stocks equally, and bonds equally. If all are of one kind, the more volatile half counts as stocks."""
    swings = years.returns.std(axis=0)
    stocks = swings > STOCK_VOLATILITY
    if stocks.all() or not stocks.any():
        stocks = swings >= np.median(swings)
    return {name: held / held.sum() for name, held in (("stocks", stocks), ("bonds", ~stocks)) if held.any()}


def fund_weights(years: History, given: Mapping[str, Mapping[str, float]]) -> dict[str, Array]:
    """Each fund's, (N,). It is rebalanced to them every year."""
    found = {}
    for name, members in given.items():
        held = [asset_index(years.assets, asset, ("funds", name)) for asset in members]
        found[name] = np.bincount(held, list(members.values()), len(years.assets)) / sum(members.values())
    return found or _usual_funds(years)


def described(funds: Mapping[str, Array], assets: tuple[str, ...]) -> str:
    """For a fit's evidence."""
    members = {name: ", ".join(np.compress(weights > 0, assets)) for name, weights in funds.items()}
    return "; ".join(f"{name}: {held}" for name, held in members.items())
