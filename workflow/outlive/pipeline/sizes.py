"""What samples and fits cost, from their dimensions."""

from outlive.core import limits
from outlive.core.errors import InputError
from outlive.pipeline.job import Needs
from outlive.qp.size import Size


def sample_needs(count: int, horizon: int, assets: int) -> Needs:
    values = count * horizon * assets
    if values > limits.SAMPLE_VALUES:
        raise InputError(
            f"{count:,} scenarios hold {values:,} returns, past the limit of {limits.SAMPLE_VALUES:,}."
            " Lower `scenarios`"
        )
    megabytes = 600 + (40 * values + 100 * count * horizon) / 1e6
    return Needs(megabytes, minutes=5 + count / 10_000, effort=0.5 + values / 1e7)


def fit_needs(size: Size | None, threads: int) -> Needs:
    """Policies with no program take a second or two."""
    return Needs(size.megabytes, size.minutes, threads, 2 + size.flops / 5e8) if size else Needs()
