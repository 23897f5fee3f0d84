"""The figure of a sensitivity sweep."""

import textwrap
from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from outlive.pages.exhibits import Chart
from outlive.pages.style import money_axis, new_figure, policy_style
from outlive.pages.words import dollars, listed, percent, policy_label
from outlive.study.sweeps import column_of, is_seed

LABELS = {
    "annuity.payout": "Annuity payout (share of the premium a year)",
    "outlooks.shift": "Shift added to every yearly return",
    "kernel.regularisation": "Regularization, λ",
    "scenarios.train": "Training scenarios, S",
    "spending": "Yearly spending (dollars)",
    "turnover": "Cap on turnover, α",
}
PERCENTAGES = ("annuity.payout", "outlooks.shift", "turnover")
PANELS = {
    "annuity": "Annuity premium (dollars)",
    "objective": "Objective (dollars; lower is better)",
    "ruin_probability": "Chance of running short",
    "estate": "Mean estate (dollars)",
}
LARGEST_MAP = 15  #: values along an axis, past which a map's cells are not labeled


def _ticks(key: str, values: list[object]) -> list[str]:
    def tick(value: object) -> str:
        if key in PERCENTAGES and isinstance(value, int | float):
            return f"{100 * value:g}%"
        return f"{value:g}" if isinstance(value, float) else str(value)

    return [tick(value) for value in values]


def _case(fixed: Mapping[str, int | float | str]) -> str:
    """As a line under the figure."""
    parts = []
    for key, value in fixed.items():
        if key == "spending":
            parts.append(f"spending {dollars(float(value))} a year")
        elif key == "outlooks.shift":
            parts.append(f"returns shifted by {percent(float(value))}" if value else "returns unshifted")
        else:
            parts.append(f"{key} {_ticks(key, [value])[0]}")
    return textwrap.fill(f"With {listed(parts)}", 90) if parts else ""


def sweep_chart(
    name: str, table: pd.DataFrame, keys: list[str], fixed: Mapping[str, int | float | str]
) -> Chart:
    """A map of the annuity for two keys; else the measures along the first key, averaged over others."""
    draw = _map if len(keys) == 2 and not any(map(is_seed, keys)) else _lines
    return Chart(f"Sweep: {name}.", draw(table, keys, _case(fixed)), table)


def _lines(table: pd.DataFrame, keys: list[str], case: str) -> Figure:
    key = next((key for key in keys if not is_seed(key)), keys[0])
    others = [other for other in keys if other != key]
    spread = bool(others) and all(map(is_seed, others))
    values = list(dict.fromkeys(table[column_of(key)]))
    figure, panels = new_figure(2, 2, (8.5, 6.2), sharex=True)
    step = -(-len(values) // 8)
    for axes, (measure, label) in zip(panels, PANELS.items(), strict=True):
        for (policy, sample), rows in table[table["sample"] != "test"].groupby(
            ["policy", "sample"], sort=False
        ):
            found = rows.groupby(column_of(key), sort=False, dropna=False)[measure]
            look = {"linestyle": ":", "markerfacecolor": "none"} if sample == "train" else {}
            axes.errorbar(
                range(len(values)),
                found.mean(),
                found.std() if spread else None,
                label=f"{policy_label(policy)}, {sample}",
                **policy_style(policy, table["policy"]) | look,
            )
        axes.set(ylabel=label)
        axes.set_xticks(range(len(values))[::step], _ticks(key, values)[::step])
        money_axis(axes.yaxis)
    panels[2].yaxis.set_major_formatter(PercentFormatter(1))
    panels[0].set_ylim(None if table["annuity"].max() > 1000 else -50, max(panels[0].get_ylim()[1], 1000))
    bars = ", ± one standard deviation" if spread else ""
    averaged = f" (mean over {', '.join(others)}{bars})" if others else ""
    figure.supxlabel(f"{LABELS.get(key, key)}{averaged}\n{case}".rstrip(), fontsize=10)
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside upper center", ncols=2)
    return figure


def _map(table: pd.DataFrame, keys: list[str], case: str) -> Figure:
    fresh = table[table["sample"] == "validation"]
    columns = [column_of(key) for key in keys]
    across, up = (list(dict.fromkeys(fresh[column])) for column in columns)
    policies = list(dict.fromkeys(fresh["policy"]))
    figure, panels = new_figure(1, len(policies), (5.6 * len(policies) + 1.2, 4.8))
    for axes, policy in zip(panels, policies, strict=True):
        rows = fresh[fresh["policy"] == policy]
        share = np.full((len(up), len(across)), np.nan)
        share[rows[columns[1]].map(up.index), rows[columns[0]].map(across.index)] = (
            rows["annuity"] / rows["savings"]
        )
        mesh = axes.imshow(share, origin="lower", aspect="auto", vmin=0, vmax=1, cmap="Blues")
        if max(share.shape) <= LARGEST_MAP:
            for (i, j), value in np.ndenumerate(share):
                axes.text(
                    j,
                    i,
                    f"{value:.0%}" if value >= 0.005 else "–",
                    ha="center",
                    va="center",
                    color="white" if value > 0.6 else "black",
                )
        for axis, key, values in ((axes.xaxis, keys[0], across), (axes.yaxis, keys[1], up)):
            step = -(-len(values) // 10)
            axis.set_ticks(range(len(values))[::step], _ticks(key, values)[::step])
            axis.set_label_text(LABELS.get(key, key))
        axes.set_title(f"Annuity bought: {policy_label(policy)} policy")
        axes.grid(visible=False)
    figure.supxlabel(case, fontsize=10)
    figure.colorbar(mesh, ax=panels, label="Share of the savings annuitized", format=PercentFormatter(1))
    return figure
