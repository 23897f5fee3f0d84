"""A chart of dollars by age, as shapes that templates/plot.html draws in SVG.

Only the shapes are stretched to the room that the chart gets. Its labels are ordinary text, so they keep
their size on a phone. A chart takes about a millisecond to make, so it can follow a slider.
"""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from outlive.core.arrays import Array
from outlive.pages.words import about, short_dollars

#: These differ in lightness as well as in hue, so that the color-blind can tell neighbors apart.
NAVY, SKY, TEAL, AMBER, RUST, VIOLET = "#1d4e7e", "#8cc3ea", "#178a7a", "#f0b94d", "#b9481b", "#9b86c9"
INK, GRAY, GREEN = "#16212c", "#5b6773", "#9ccb6b"
HEIGHT = 1000  #: A shape's coordinates run from 0 at the top to this, and across by 1 for each age.


class Series(NamedTuple):
    """Bars stack in the order given. A limit is a step line with its label on it, and NaN in its gaps."""

    label: str
    amounts: Array
    color: str
    kind: Literal["bars", "line", "dashed", "limit", "band"] = "bars"
    lower: Array | None = None  #: A band runs from these amounts up.


class Shape(NamedTuple):
    kind: str
    color: str
    path: str


@dataclass(frozen=True)
class Plot:
    title: str
    caption: str
    heading: str  #: This says whose age runs along the bottom.
    ages: Array
    series: list[Series]
    highest: float | None = None  #: Amounts above this are cut off.
    readings: Mapping[str, Array | list[str]] = field(default_factory=dict)  #: These replace the usual ones.
    #: Behind the rest, each label may color its cells of a grid, (amounts from 0 to `highest`, ages).
    shading: dict[str, tuple[str, Array]] = field(default_factory=dict)

    @cached_property
    def shown(self) -> list[Series]:
        """These are the series over the ages, without any bars that are always empty."""
        cut = [one._replace(amounts=one.amounts[: len(self.ages)]) for one in self.series]
        return [one for one in cut if one.kind != "bars" or one.amounts.max() >= 1]

    @cached_property
    def top(self) -> float:
        bars = sum(np.maximum(one.amounts, 0) for one in self.shown if one.kind == "bars")
        others = [np.nan_to_num(one.amounts).max() for one in self.shown if one.kind != "bars"]
        return max(self.highest or 1.06 * max([np.max(bars), *others]), 100.0)

    @property
    def legend(self) -> list[Series]:
        shades = [Series(label, self.ages, color) for label, (color, _) in self.shading.items()]
        return [one for one in self.shown if one.kind != "limit"] + shades

    @property
    def amount_ticks(self) -> list[tuple[str, float]]:
        """Each is a label and its distance from the bottom, in percent."""
        steps = np.array([1, 2, 2.5, 5, 10]) * 10 ** np.floor(np.log10(self.top / 5))
        amounts = np.arange(0, self.top, steps[steps >= self.top / 5][0])
        return [(short_dollars(amount), round(100 * amount / self.top, 2)) for amount in amounts]

    @property
    def age_ticks(self) -> list[tuple[int, float]]:
        count = len(self.ages)
        every = 1 if count <= 8 else 2 if count <= 16 else 5 if count <= 45 else 10
        places = 100 * (np.arange(count) + 0.5) / count
        return [
            (age, round(x, 2)) for age, x in zip(self.ages.tolist(), places, strict=True) if not age % every
        ]

    @property
    def limit_labels(self) -> list[tuple[Series, str]]:
        """Each has its place in CSS, which is the right edge unless the limit ends before that."""
        labels = []
        for one in (one for one in self.shown if one.kind == "limit"):
            t = -1 if np.isfinite(one.amounts[-1]) else int(np.isfinite(one.amounts).argmax())
            side = "right: 0" if t < 0 else f"left: {t / len(self.ages):.2%}"
            labels.append((one, f"{side}; bottom: {one.amounts[t] / self.top:.2%}"))
        return labels

    def _y(self, amounts: Array) -> Array:
        return np.round(HEIGHT * (1 - amounts / self.top), 1)

    def _points(self, amounts: Array) -> list[str]:
        y = self._y(amounts)
        return [f"0,{y[0]}", *(f"{t + 0.5},{one}" for t, one in enumerate(y)), f"{len(y)},{y[-1]}"]

    def _cells(self, mask: Array) -> str:
        path, height = "", HEIGHT / len(mask)
        for t, column in enumerate(mask.T):
            edges = np.flatnonzero(np.diff(np.r_[0, column[::-1], 0])) * height
            path += "".join(f"M{t},{upper:.1f}h1V{lower:.1f}h-1z" for upper, lower in edges.reshape(-1, 2))
        return path

    @property
    def shapes(self) -> list[Shape]:
        shapes = [Shape("cells", color, self._cells(mask)) for color, mask in self.shading.values()]
        stacked = np.zeros(len(self.ages))
        for one in self.shown:
            if one.kind == "bars":
                below, stacked = stacked, stacked + np.maximum(one.amounts, 0)
                bars = enumerate(zip(self._y(stacked), self._y(below), strict=True))
                path = "".join(f"M{t}.09,{upper}h.82V{lower}h-.82z" for t, (upper, lower) in bars)
            elif one.kind == "limit":
                path = "".join(f"M{t},{y}h1" for t, y in enumerate(self._y(one.amounts)) if np.isfinite(y))
            else:
                back = [] if one.lower is None else self._points(one.lower)[::-1]
                path = "M" + " ".join(self._points(one.amounts) + back)
            shapes.append(Shape(one.kind, one.color, path))
        return shapes

    @property
    def readings_json(self) -> str:
        """These are the lines that the chart shows for each age, on hover, on touch and by the arrow keys."""
        lines = [[f"{self.heading}: {age}"] for age in self.ages.tolist()]
        for label, values in (self.readings or {one.label: one.amounts for one in self.shown}).items():
            for of_age, value in zip(lines, values, strict=False):
                if isinstance(value, str) or (np.isfinite(value) and (self.readings or value >= 0.5)):
                    of_age.append(f"{label}: {value if isinstance(value, str) else about(value)}")
        return json.dumps(lines)
