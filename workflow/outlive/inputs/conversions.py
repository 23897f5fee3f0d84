"""Returns from yields. Yields are yearly fractions, and times are in years."""

from statistics import fmean


def bill_growth(yields: list[float]) -> float:
    """Over a year, from the yields of its equal periods. The bill is rolled over monthly at most."""
    periods = min(len(yields), 12)
    return float((1 + fmean(yields) / periods) ** periods)


def bond_growth(before: float, after: float, maturity: float, held: float) -> float:
    """Of a bond bought at par at one yield and sold at another, with its interest."""
    left = max(maturity - held, 0)
    annuity = (1 - (1 + after) ** -left) / after if abs(after) > 1e-9 else left
    return float(1 + before * held + (before - after) * annuity)
