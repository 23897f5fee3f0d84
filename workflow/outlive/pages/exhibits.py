"""A figure with its caption and data, and the files that a figure or a table is written as."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

from outlive.pages.style import data_uri, image
from outlive.pages.text_table import TextTable, latex_text
from outlive.store.files import File, frame_csv, write_files


@dataclass(frozen=True)
class Chart:
    caption: str
    figure: Figure
    data: pd.DataFrame | None = None

    @property
    def uri(self) -> str:
        return data_uri(image(self.figure, "svg"), "svg")

    def latex(self, name: str) -> str:
        """Needs the graphicx package, and the figure's PDF file on its path."""
        caption = latex_text(re.sub(r"^Figure \d+\. ", "", self.caption))
        lines = [
            r"\begin{figure}[htbp]",
            rf"\centering\includegraphics[width=0.8\linewidth]{{{name}}}",
            rf"\caption{{{caption}}}\label{{fig:{name}}}",
            r"\end{figure}",
        ]
        return "\n".join(lines) + "\n"

    def file(self, path: Path) -> str | bytes:
        if path.suffix == ".tex":
            return self.latex(path.stem)
        return frame_csv(self.data) if path.suffix == ".csv" else image(self.figure, path.suffix[1:])


def write_exhibit(files: Iterable[File], exhibit: TextTable | Chart, chart: Chart | None = None) -> None:
    """Each path's suffix chooses its format. `chart`, if there is one, makes the images."""
    pictured, paths = chart or exhibit, map(Path, files)
    write_files(
        {path: (pictured if path.suffix in (".png", ".pdf") else exhibit).file(path) for path in paths}
    )
