"""paper/paper.tex, which sets the .tex files of the tables and figures under the paper's own numbers."""

OPENING = r"""% Compile this in its own folder: pdflatex paper.tex
% In a paper of your own, \input any of the files below. Each has a label, as in \ref{tab:table_05}.
\documentclass{article}
\usepackage[T1]{fontenc}
\usepackage[margin=2cm]{geometry}
\usepackage{array, booktabs, graphicx, lmodern}
\graphicspath{{../figures/}}
\begin{document}
\section*{The tables and figures of \emph{Optimal Allocation of Retirement Portfolios}, regenerated}
The model is that of Maritato, Lane, Murphy and Uryasev (2022),
\emph{Journal of Risk and Financial Management} 15: 65, doi:10.3390/jrfm15020065.
The figures are those of outlive, from its own data and random draws.
"""
COMPARISON = r"""\clearpage
\setcounter{table}{11}\input{claims}
\input{comparison}
\setcounter{figure}{5}
\begin{figure}[htbp]
\centering\includegraphics[width=\linewidth]{comparison}
\caption{The portfolio's total in each of the paper's tables, beside ours.}\label{fig:comparison}
\end{figure}
"""


def document(tables: list[int], figures: list[int], compared: bool) -> str:
    lines = [rf"\setcounter{{table}}{{{one - 1}}}\input{{../tables/table_{one:02}}}" for one in tables]
    lines.append(r"\clearpage")
    lines += [rf"\setcounter{{figure}}{{{one - 1}}}\input{{../figures/figure_{one}}}" for one in figures]
    return OPENING + "\n".join(lines) + "\n" + (COMPARISON if compared else "") + "\\end{document}\n"
