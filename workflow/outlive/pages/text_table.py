"""A table of text with its caption, as CSV, Markdown or LaTeX."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from outlive.store.files import csv_text, frame_csv

if TYPE_CHECKING:
    import pandas as pd  # slow to import, and a plan has no use for it

_LATEX = {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "−": "$-$",
    "–": "--",
    "λ": r"$\lambda$",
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


def _paragraphs(letters: int) -> str:
    """Return a LaTeX column that wraps its text."""
    return rf">{{\raggedright\arraybackslash}}p{{{min(letters / 200, 0.36):.2f}\linewidth}}"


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

    def latex(self, label: str = "") -> str:
        """Needs the booktabs package, and array for a column of sentences."""
        head, *body = (" & ".join(map(latex_text, row)) + r" \\" for row in (self.header, *self.rows))
        longest = (max((len(row[k]) for row in self.rows), default=0) for k in range(self.labels))
        columns = "".join("l" if length < 30 else _paragraphs(length) for length in longest)
        columns += "r" * (len(self.header) - self.labels)
        caption = latex_text(re.sub(r"^Table \d+\. ", "", self.caption))
        start = [
            r"\begin{table}[htbp]",
            r"\centering\setlength{\tabcolsep}{3.5pt}" + (r"\scriptsize" if len(body) > 40 else r"\small"),
            rf"\caption{{{caption}}}" + (rf"\label{{tab:{label}}}" if label else ""),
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
        return self.markdown() if path.suffix == ".md" else self.latex(path.stem)
