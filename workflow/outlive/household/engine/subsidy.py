"""Steer a year's income to where it gets the premium tax credit.

The draw from the traditional accounts is the lever. Below zero, it stands for spending Roth money first.
"""

import numpy as np

from outlive.core.compiled import Record, step
from outlive.household.engine.gross_up import Bills, Year, try_draw

MARGIN = 500  #: The income aims this far inside the floor or the cap, and may miss that by half as much.
MOST_TRIES = 10
ROOM_FOR_TAX = 1.2  #: At most this multiple of the bills before tax is spent from Roth for the credit.


@step
def _income_with(accounts: Record, entry: Record, year: Year, bills: Bills, draw: float) -> float:
    """The cliff is left out, so that the income is found as it would be with the credit."""
    return try_draw(accounts, entry, year, bills, draw, np.inf).magi


@step
def _draw_for(
    accounts: Record,
    entry: Record,
    year: Year,
    bills: Bills,
    target: float,
    safe: tuple[float, float],
    unsafe: tuple[float, float],
) -> float:
    """Find the draw with the target income, by the Illinois method. Each end is a draw and its income."""
    (safe_draw, safe_gap), (unsafe_draw, unsafe_gap) = (
        (safe[0], safe[1] - target),
        (unsafe[0], unsafe[1] - target),
    )
    last_was_safe = True
    for tries in range(MOST_TRIES if abs(safe_gap) > MARGIN / 2 else 0):
        draw = safe_draw + (unsafe_draw - safe_draw) * safe_gap / (safe_gap - unsafe_gap)
        gap = _income_with(accounts, entry, year, bills, draw) - target
        if abs(gap) <= MARGIN / 2:
            return draw
        is_safe = gap * safe_gap > 0
        shrink = 0.5 if tries and is_safe == last_was_safe else 1.0
        if is_safe:
            safe_draw, safe_gap, unsafe_gap = draw, gap, shrink * unsafe_gap
        else:
            unsafe_draw, unsafe_gap, safe_gap = draw, gap, shrink * safe_gap
        last_was_safe = is_safe
    return safe_draw


@step
def draw_for_credit(accounts: Record, entry: Record, year: Year, bills: Bills, planned: float) -> float:
    """Return the draw nearest to the planned one that keeps the income between the floor and the cap.

    If the cap is out of reach, the cliff takes its place. If that is too, the planned draw stands.
    """
    cover, traditional = year.given.cover, bills.due + bills.held.planned + bills.held.early
    floor, cap = cover.floor + MARGIN, max(year.income_cap - MARGIN, cover.floor + MARGIN)
    planned = min(planned, traditional)
    income = _income_with(accounts, entry, year, bills, planned)
    if income < floor - MARGIN / 2 and not (year.given.settings.medicaid and cover.medicaid_limit > 0):
        most = min(planned + 2 * floor + max(bills.need, 0.0), traditional)
        highest = _income_with(accounts, entry, year, bills, most)
        if highest >= floor - MARGIN / 2:
            return _draw_for(accounts, entry, year, bills, floor, (most, highest), (planned, income))
    if income <= cap + MARGIN / 2:
        return planned
    without = _income_with(accounts, entry, year, bills, 0.0)
    roth = min(bills.held.roth, ROOM_FOR_TAX * max(bills.need + cover.premium, 0.0))
    lowest = _income_with(accounts, entry, year, bills, -roth) if without > cap and roth else without
    if lowest > cap + MARGIN / 2:
        cap = min(without, cover.cliff - MARGIN)
    if lowest > cap + MARGIN / 2:
        return planned
    if without > cap:
        return _draw_for(accounts, entry, year, bills, cap, (-roth, lowest), (0.0, without))
    return _draw_for(accounts, entry, year, bills, cap, (0.0, without), (planned, income))
