"""History to paths. Each named sample has a random stream of its own, read path by path.

So more paths, another sample or another outlook never change a path that exists.
"""

import zlib
from collections.abc import Callable

import numpy as np

from outlive.core.arrays import Array
from outlive.core.errors import InputError
from outlive.core.returns import History, Paths


def stream(seed: int, sample: str) -> np.random.Generator:
    return np.random.default_rng([seed, zlib.crc32(sample.encode())])


def _whole_years(rng: np.random.Generator, count: int, horizon: int, years: int, block: int) -> Array:
    """Section 5.1 of the paper: every year is drawn afresh."""
    return (rng.random((count, horizon)) * years).astype(int)


def _blocks(rng: np.random.Generator, count: int, horizon: int, years: int, block: int) -> Array:
    """Runs of `block` consecutive years, wrapping round at the end so that all years are equally likely."""
    starts = _whole_years(rng, count, -(-horizon // block), years, block)
    t = np.arange(horizon)
    return (starts[:, t // block] + t % block) % years


def _blocks_within_groups(
    rng: np.random.Generator, count: int, horizon: int, groups: tuple[str, ...], block: int
) -> Array:
    """Keep each path to one group, which is as likely as it is long, and draw `_blocks` of its years."""
    _, first_row, group_of, length = np.unique(
        groups, return_index=True, return_inverse=True, return_counts=True
    )
    uniform = rng.random((count, 1 + -(-horizon // block)))
    group = group_of[(uniform[:, :1] * len(groups)).astype(int)]
    starts, t = (uniform[:, 1:] * length[group]).astype(int), np.arange(horizon)
    return first_row[group] + (starts[:, t // block] + t % block) % length[group]


#: A generator gives, for each path and year, the row of the history to use.
GENERATORS: dict[str, Callable[[np.random.Generator, int, int, int, int], Array]] = {
    "years": _whole_years,
    "blocks": _blocks,
}


def bootstrap(
    history: History, count: int, horizon: int, seed: int, sample: str, method: str = "years", block: int = 1
) -> Paths:
    """Draw whole years, so that the assets and inflation keep their joint behavior."""
    rng = stream(seed, sample)
    if history.groups and method == "blocks":
        return along(history, _blocks_within_groups(rng, count, horizon, history.groups, block))
    return along(history, GENERATORS[method](rng, count, horizon, len(history.years), block))


def along(history: History, rows: Array) -> Paths:
    """The paths that visit these rows, (S, T), of the history."""
    inflation = None if history.inflation is None else history.inflation[rows]
    return Paths(history.assets, history.returns[rows], inflation, history.source)


def split(paths: Paths, sample: str, sizes: dict[str, int], horizon: int) -> Paths:
    """One sample of a user's scenarios: train, then test, then validation, or test again if none are left.

    `sizes` need hold only the samples up to the one asked for.
    """
    train, tested = sizes["train"], sizes["train"] + sizes.get("test", 0)
    if len(paths) < tested or paths.returns.shape[1] < horizon:
        raise InputError(
            f"{paths.source} has {len(paths)} scenarios of {paths.returns.shape[1]} years, and the config"
            f" needs {tested} of {horizon}. Lower scenarios.train, scenarios.test or retiree.horizon"
        )
    rows = slice(0, train) if sample == "train" else slice(train, tested)
    if sample == "validation" and len(paths) > tested:
        rows = slice(tested, tested + sizes["validation"])
    return Paths(paths.assets, paths.returns[rows, :horizon], source=paths.source)


def pooled_years(paths: Paths, most: int = 2000) -> History:
    """The years of these paths as a history, for a policy that needs a one-year distribution."""
    returns = paths.returns.reshape(-1, len(paths.assets))
    kept = np.linspace(0, len(returns) - 1, min(most, len(returns))).round().astype(int)
    return History(paths.assets, kept, returns[kept], source=paths.source)
