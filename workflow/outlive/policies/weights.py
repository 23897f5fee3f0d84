"""Users' settings by asset name, as arrays in the order of the assets."""

from collections.abc import Mapping, Sequence

import numpy as np

from outlive.core.arrays import Array
from outlive.core.errors import Key, error_at


def asset_index(assets: Sequence[str], name: str, setting: Key) -> int:
    names = [asset.casefold() for asset in assets]
    if name.casefold() not in names:
        raise error_at(setting, f"there is no asset '{name}'. Use one of: {', '.join(assets)}")
    return names.index(name.casefold())


def weight_bounds(assets: Sequence[str], bounds: Mapping[str, Sequence[float]], setting: Key) -> Array:
    """The least and the most weight of each asset, (2, N)."""
    result = np.array([np.zeros(len(assets)), np.ones(len(assets))])
    for name, pair in bounds.items():
        result[:, asset_index(assets, name, setting)] = pair
    least, most = result.sum(axis=1)
    if least > 1 + 1e-9 or most < 1 - 1e-9:
        raise error_at(setting, f"the weights can total only {least:.0%} to {most:.0%}. Let them reach 100%")
    return result
