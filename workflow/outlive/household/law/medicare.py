"""Medicare's income-related monthly adjustment amount (IRMAA), by 42 U.S.C. §1395r(i)."""

from outlive.core.compiled import Record, step

IRMAA_LOOKBACK = 2  #: A year's premiums follow the tax return of this many years before.


@step
def irmaa_tier(law: Record, agi: float) -> int:
    """Return the highest tier that the income exceeds, or −1 if it exceeds none."""
    tier = -1
    while tier + 1 < len(law.irmaa_tiers) and agi > law.irmaa_tiers[tier + 1]:
        tier += 1
    return tier


@step
def irmaa(law: Record, tier: int) -> float:
    """Return a year's surcharge on Parts B and D for one person in that tier."""
    return law.irmaa_amounts[tier] if tier >= 0 else 0.0
