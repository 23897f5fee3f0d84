"""A table or a figure with its caption and data, and the files that each is written as."""

import json
import re
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from outlive.pages.style import data_uri, image
from outlive.store.files import csv_text, frame_csv, write_files

if TYPE_CHECKING:
    import pandas as pd  # slow to import, and a plan has no use for it

_LATEX = {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "−": "$-$",
    "–": "--",
}
_LATEX |= {
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",
    "]": "{]}",
    "*": "{*}",
}
_LATEX |= {sign: "\\" + sign for sign in "&%$#_{}"}


def latex_text(text: str) -> str:
    return "".join(_LATEX.get(sign, sign) for sign in text)


def markdown_text(text: str) -> str:
    return re.sub(r"([\\`*_\[\]<>|$&~])", r"\\\1", text)


@dataclass(frozen=True)
class TextTable:
    caption: str
    header: list[str]
    rows: list[list[str]]
    labels: int = 1  #: how many columns on the left hold names; the rest are numbers
    data: "pd.DataFrame | None" = None  #: unrounded, for the CSV

    def markdown(self) -> str:
        rule = [":--" if k < self.labels else "--:" for k in range(len(self.header))]
        lines = [[markdown_text(cell) for cell in row] for row in (self.header, *self.rows)]
        lines.insert(1, rule)
        return f"{markdown_text(self.caption)}\n\n" + "".join(f"| {' | '.join(line)} |\n" for line in lines)

    def latex(self) -> str:
        """Needs the booktabs package."""
        head, *body = (" & ".join(map(latex_text, row)) + r" \\" for row in (self.header, *self.rows))
        columns = "l" * self.labels + "r" * (len(self.header) - self.labels)
        caption = latex_text(re.sub(r"^Table \d+\. ", "", self.caption))
        start = [
            r"\begin{table}",
            r"\centering\setlength{\tabcolsep}{3.5pt}" + (r"\scriptsize" if len(body) > 40 else r"\small"),
            rf"\caption{{{caption}}}",
            rf"\begin{{tabular}}{{{columns}}}",
        ]
        return "\n".join(
            [
                *start,
                r"\toprule",
                head,
                r"\midrule",
                *body,
                r"\bottomrule",
                r"\end{tabular}",
                r"\end{table}",
                "",
            ]
        )

    def file(self, path: Path) -> str:
        if path.suffix == ".csv":
            return csv_text([self.header, *self.rows]) if self.data is None else frame_csv(self.data)
        return self.markdown() if path.suffix == ".md" else self.latex()


class Readout(NamedTuple):
    """What a chart says on hover or touch: some lines of text for each x, which ascend."""

    axes: Axes
    x: list[float]
    lines: list[list[str]]


@dataclass(frozen=True)
class Chart:
    caption: str
    figure: Figure
    data: "pd.DataFrame | None" = None
    readout: Readout | None = None

    @property
    def uri(self) -> str:
        return data_uri(image(self.figure, "svg"), "svg")

    def readings(self) -> str:
        """As JSON, with places as shares of the image. They are known once it has been drawn."""
        assert self.readout is not None
        axes, x, lines = self.readout
        box, (low, high) = axes.get_position(), axes.get_xlim()
        places = [round(box.x0 + box.width * (one - low) / (high - low), 4) for one in x]
        return json.dumps(
            {"x": places, "top": round(1 - box.y1, 4), "height": round(box.height, 4), "lines": lines}
        )

    def file(self, path: Path) -> str | bytes:
        return frame_csv(self.data) if path.suffix == ".csv" else image(self.figure, path.suffix[1:])


def write_exhibit(paths: list[Path], exhibit: TextTable | Chart, chart: Chart | None = None) -> None:
    """Each path's suffix chooses its format. `chart`, if there is one, makes the images."""
    pictured = chart or exhibit
    write_files(
        {path: (pictured if path.suffix in (".png", ".pdf") else exhibit).file(path) for path in paths}
    )
