"""The claims of the paper's sections 6.2, 6.3 and 7, each with the figure that tests it."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pandas as pd

from outlive.pages.text_table import TextTable
from outlive.pages.words import about
from outlive.study import published
from outlive.study.refits import Refits

CLOSE = 0.2  #: A figure that the paper states is matched if ours is within this share of it.
Figure = Callable[[pd.Series], float]  #: It takes one seed's figures, and gives NaN if they lack its case.


class Claim(NamedTuple):
    text: str  #: It completes the words "The paper says that".
    tested_by: str
    figure: Figure
    holds: Callable[[float], bool]
    shown: Callable[[float], str]


def _along(
    figures: pd.Series, name: str, outlook: str, lowest: float = 0, highest: float = np.inf
) -> pd.Series:
    """Return one figure by the level of spending."""
    prefix = f"{name} {outlook} "
    levels = {float(key.removeprefix(prefix)): key for key in figures.index if key.startswith(prefix)}
    return pd.Series(
        {one: figures[levels[one]] for one in sorted(levels) if lowest <= one <= highest}, dtype=float
    )


def _at(name: str, outlook: str, level: float) -> Figure:
    return _most(name, outlook, level, level)


def _most(name: str, outlook: str, lowest: float = 0, highest: float = np.inf) -> Figure:
    return lambda figures: _along(figures, name, outlook, lowest, highest).max()


def _straightness(figures: pd.Series) -> float:
    ets = _along(figures, "ets", "optimistic", 50_000)
    return np.corrcoef(ets.index, ets)[0, 1] ** 2 if len(ets) > 2 and ets.std() else np.nan


def _trade_off(figures: pd.Series) -> float:
    steps = (
        pd.DataFrame({name: _along(figures, name, "optimistic") for name in ("estate", "ets")})
        .diff()
        .dropna()
    )
    return ((steps["estate"] < 0) & (steps["ets"] >= 0)).mean()


def _near(stated: float) -> Callable[[float], bool]:
    return lambda value: abs(value - stated) <= CLOSE * stated


def _no_premium(premium: float) -> bool:
    return premium < 500  # The paper's tables are in whole thousands.


def _no_shortage(ets: float) -> bool:
    return ets == 0


def years(value: float) -> str:
    return f"{value:.2g}" if value < 1 else f"{value:.1f}"


def _premium(level: int, stated: int) -> Claim:
    text = f"{about(stated)} goes into the annuity at L = {about(level)} in the pessimistic outlook"
    return Claim(text, "Premium", _at("annuity", "pessimistic", level), _near(stated), about)


def _shortage(text: str, outlook: str, level: int, holds: Callable[[float], bool]) -> Claim:
    return Claim(
        f"{text} in the {outlook} outlook", f"ETS at {about(level)}", _at("ets", outlook, level), holds, years
    )


CLAIMS = [
    Claim(
        "no annuity is bought in the optimistic outlook",
        "Largest premium",
        _most("annuity", "optimistic"),
        _no_premium,
        about,
    ),
    _premium(10_000, 147_000),
    _premium(25_000, 500_000),
    _premium(30_000, 282_000),
    Claim(
        "none is bought above L = $30,000 in the pessimistic outlook",
        "Premium at $35,000",
        _at("annuity", "pessimistic", 35_000),
        _no_premium,
        about,
    ),
    Claim(
        "none is bought from L = $50,000 on in the pessimistic outlook",
        "Largest premium",
        _most("annuity", "pessimistic", 50_000),
        _no_premium,
        about,
    ),
    _shortage("there is no shortage up to L = $50,000", "optimistic", 50_000, _no_shortage),
    _shortage("L = $25,000 is paid with no shortage", "pessimistic", 25_000, _no_shortage),
    _shortage("there is no shortage below L = $25,000 either", "pessimistic", 10_000, _no_shortage),
    _shortage("the ETS is around 3 years at L = $30,000", "pessimistic", 30_000, _near(3)),
    Claim(
        "the ETS grows about linearly above L = $50,000 in the optimistic outlook",
        "R² of a line (0.95 or more)",
        _straightness,
        lambda fit: fit >= 0.95,
        "{:.3f}".format,
    ),
    _shortage(
        f"the ETS at L = $100,000 is most (over half) of the life expectancy of {published.LIFE_EXPECTANCY}"
        " years",
        "optimistic",
        100_000,
        lambda ets: ets > published.LIFE_EXPECTANCY / 2,
    ),
    _shortage(
        "the ETS at L = $100,000 is almost the life expectancy",
        "pessimistic",
        100_000,
        _near(published.LIFE_EXPECTANCY),
    ),
    Claim(
        "most portfolios are gone in 3 or 4 years at L = $100,000 in the pessimistic outlook",
        "Year in which the median runs out",
        _at("median_runs_out", "pessimistic", 100_000),
        lambda year: year <= 4,
        "{:.0f}".format,
    ),
    Claim(
        "a higher estate goes with a lower ETS in the optimistic outlook",
        "Steps in L that show it (all)",
        _trade_off,
        lambda share: share == 1,
        "{:.0%}".format,
    ),
]


def tested(figures: pd.Series) -> list[tuple[Claim, float]]:
    """Return the claims whose cases the run has, with its figure for each."""
    found = ((claim, claim.figure(figures)) for claim in CLAIMS)
    return [(claim, value) for claim, value in found if pd.notna(value)]


def last_level_without_shortage(figures: pd.Series) -> float | None:
    ets = _along(figures, "ets", "optimistic")
    safe = ets.index[ets.cummax() == 0]
    return safe[-1] if len(safe) else None


def claims_table(figures: pd.Series, refits: Refits | None, note: str) -> TextTable:
    rows, data = [], []
    for claim, value in tested(figures):
        rows.append([claim.text, claim.tested_by, claim.shown(value), "yes" if claim.holds(value) else "no"])
        data.append(
            {"claim": claim.text, "figure": claim.tested_by, "ours": value, "holds": bool(claim.holds(value))}
        )
        if refits:
            values = refits.seeds.apply(claim.figure, axis=1).dropna()
            lowest, highest, holding = values.min(), values.max(), sum(map(claim.holds, values))
            ends = dict.fromkeys(map(claim.shown, (lowest, highest))) if len(values) else ["–"]
            rows[-1] += [" to ".join(ends), f"{holding} of {len(values)}"]
            data[-1] |= {"lowest": lowest, "highest": highest, "seeds": len(values), "holds_in": holding}
    header = ["The paper says that", "Tested by", "Ours", "Holds"]
    caption = (
        "The paper's claims, one by one. The expected time shortage, ETS, is in years and on the training"
        " paths,"
        " as in the paper. “No shortage” means none on any of them, and a stated figure holds within"
        f" {CLOSE:.0%}. {note}"
    )
    header += ["Other seeds", "Holds in"] if refits else []
    return TextTable(caption.strip(), header, rows, 2, pd.DataFrame(data))
