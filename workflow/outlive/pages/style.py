"""One look for every figure: the Okabe–Ito colors, which the color-blind can tell apart, with markers."""

import base64
import io
import warnings
from collections.abc import Callable, Iterable
from typing import Any

import matplotlib
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, NullFormatter

from outlive.core.arrays import Array
from outlive.pages.words import short_dollars
from outlive.policies.kinds import KINDS

BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY = "#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9"
COLOURS = (BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY, "#000000", "#777777")
MARKERS = "osD^vP*X<>hd"
_POLICY_COLOURS = {
    "kernel": VERMILION,
    "wealth": BLUE,
    "wealth_capped": SKY,
    "linear": ORANGE,
    "static": PURPLE,
}
_POLICY_COLOURS |= {"fixed_mix": GREEN, "glide_path": "#777777", "all_annuity": "#000000"}
_POLICY_COLOURS |= {"wealth_funds": "#332288", "fixed_funds": "#999933"}
_OWN_COLOURS = ("#882255", "#44AA99", "#661100", "#AA4499")

matplotlib.rcParams.update(
    {
        "font.size": 10,
        "axes.titlesize": 10.5,
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.grid": True,
        "axes.axisbelow": True,
        "grid.color": "#e6e6e6",
        "legend.frameon": False,
        "lines.markersize": 4.5,
        "text.parse_math": False,  # users' names, and dollar signs, are text
        "pdf.fonttype": 42,
        "svg.hashsalt": "outlive",
    }
)


def new_figure(
    rows: int = 1, columns: int = 1, size: tuple[float, float] = (6.4, 4), **shared: Any
) -> tuple[Figure, Any]:
    """A figure and a flat list of its axes."""
    figure = Figure(figsize=size, layout="constrained")
    return figure, list(figure.subplots(rows, columns, squeeze=False, **shared).flat)


def panel_figure(
    count: int, columns: int, size: Callable[[int, int], tuple[float, float]], **shared: Any
) -> tuple[Figure, Any]:
    """Exactly `count` axes, at most `columns` across. `size` gives the inches from the rows and columns."""
    columns = min(count, columns)
    rows = -(-count // columns)
    figure, panels = new_figure(rows, columns, size(rows, columns), **shared)
    for axes in panels[count:]:
        axes.remove()
    return figure, panels[:count]


def series_style(k: int) -> dict[str, Any]:
    return {"color": COLOURS[k % len(COLOURS)], "marker": MARKERS[k % len(MARKERS)]}


def policy_style(name: str, among: Iterable[str]) -> dict[str, Any]:
    """A built-in policy always looks the same. The user's own differ from the others that are shown."""
    if name not in KINDS:
        k = sorted(set(among) - set(KINDS)).index(name)
        return {"color": _OWN_COLOURS[k % len(_OWN_COLOURS)], "marker": "pH8"[k % 3]}
    style = series_style(list(KINDS).index(name))
    return style | {"color": _POLICY_COLOURS.get(name, style["color"])}


def money_axis(axis: Any) -> None:
    axis.set_major_formatter(FuncFormatter(short_dollars))
    axis.set_minor_formatter(NullFormatter())


def draw_fan(axes: Any, x: Array, fan: Array, color: str = BLUE) -> None:
    """`fan` has a row for each level of `measures.FAN`."""
    axes.fill_between(x, fan[0], fan[4], color=color, alpha=0.16, linewidth=0, label="Middle 90%")
    axes.fill_between(x, fan[1], fan[3], color=color, alpha=0.32, linewidth=0, label="Middle 50%")
    axes.plot(x, fan[2], color=color, label="Median")
    money_axis(axes.yaxis)


def image(figure: Figure, kind: str) -> bytes:
    """PNG, PDF or SVG, with no date in it, so that the same results give the same bytes."""
    buffer = io.BytesIO()
    undated: dict[str, Any] = {"pdf": {"CreationDate": None}, "svg": {"Date": None}, "png": {}}
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure.savefig(buffer, format=kind, dpi=200, metadata=undated[kind])
    return buffer.getvalue()


def data_uri(content: bytes, kind: str) -> str:
    return f"data:image/{'svg+xml' if kind == 'svg' else kind};base64,{base64.b64encode(content).decode()}"
