"""Damage good input files at random. Every reader must give sound data or one clear error."""

import datetime
import io
import logging
import random
import tempfile
import time
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import odfdo
import openpyxl
import pandas as pd
import xlwt

from outlive.config import load_config
from outlive.core.errors import InputError
from outlive.core.locations import DATA, ROOT
from outlive.inputs.life_tables import read_life_table
from outlive.inputs.options import HistorySource, LifeTableSource, ScenarioSource
from outlive.inputs.returns import read_history
from outlive.inputs.scenario_sets import read_scenarios

SCRAPS = [
    *(bytes([sign]) for sign in b',;\t\n\r "%-.()[]{}:&*#|+e09\0\xff'),
    b"nan",
    b"1e999",
    b"Average",
    b"year",
    b"age",
    b"male",
    b"110+",
    b"null",
    b"\xef\xbb\xbf",
    b"2000-13-45",
    b"9" * 400,
    "²٣−".encode(),
]
_XTBML = (
    "<XTbML><ContentClassification><ContentType>Mortality</ContentType><TableName>Male</TableName>"
    '</ContentClassification><Table><Values><Axis><Y t="109">0.4</Y><Y t="110">1</Y>'
    "</Axis></Values></Table></XTbML>"
)


def workbook_of(rows: list[list[Any]], kind: str) -> bytes:
    """An .xls or .ods file."""
    content = io.BytesIO()
    if kind == "xls":
        book = xlwt.Workbook()
        sheet = book.add_sheet("data")
        for (k, column), value in np.ndenumerate(np.array(rows, dtype=object)):
            sheet.write(k, column, value)
    else:
        book, table = odfdo.Document("spreadsheet"), odfdo.Table("data")
        table.set_values(rows)
        book.body.clear()
        book.body.append(table)
    book.save(content)
    return content.getvalue()


def _returns(path: Path) -> bool:
    return bool((read_history(HistorySource(file=path), []).returns > -1).all())


def _bond(path: Path) -> bool:
    return bool(
        (read_history(HistorySource(file=path, meaning="bond_yield", maturity=10), []).returns > -1).all()
    )


def _life_table(path: Path) -> bool:
    rates = np.array(list(read_life_table(LifeTableSource(file=path), []).rates.values()))
    return bool(((rates >= 0) & (rates <= 1)).all())


def _scenarios(path: Path) -> bool:
    return bool((read_scenarios(ScenarioSource(file=path), []).returns > -1).all())


def _settings(path: Path) -> bool:
    return load_config([path]).retiree.savings > 0


def _originals() -> list[tuple[Any, bytes]]:
    frame, book, workbook = pd.read_csv(DATA / "us_1928.csv")[:8], openpyxl.Workbook(), io.BytesIO()
    for row in (list(frame.columns), *frame.to_numpy().tolist()):
        book.active.append(row)
    book.properties.created = datetime.datetime(2020, 1, 1)
    book.save(workbook)
    lives = pd.read_csv(DATA / "ssa_period_2023.csv")[88:101]
    prices = "Date,Adj Close\n" + "".join(
        f"01/{k % 12 + 1:02}/{2000 + k // 12},{100 + k}.5\n" for k in range(26)
    )
    texts = [
        *(
            (_returns, text)
            for text in (
                frame.to_csv(sep=";", decimal=","),
                frame.to_string(index=False),
                frame.T.to_csv(header=False),
                prices,
            )
        ),
        *((_life_table, text) for text in (lives.to_csv(index=False), lives.to_string(index=False))),
        (_life_table, "Males\nYear,Age,lx\n2000,98,900\n2000,99,500\n2000,100,0\n"),
        (
            _life_table,
            (
                "age Male Female\n0 0.006 100,000 76.1 0.005 100,000 81.1\n1 0.004 99,400 75.6 0.003 99,500"
                " 80.5\n"
            ),
        ),
        (_life_table, _XTBML),
        (_life_table, "age,qx,qy\n" + "".join(f"{age},{age / 400},{age / 500}\n" for age in range(100, 112))),
        (
            _returns,
            "Date,P,D,E,CPI\n"
            + "".join(
                f"{2000 + k // 12 + (k % 12 + 1) / 100:.2f},{100 + k},3,5,{50 + k / 9:.1f}\n"
                for k in range(26)
            ),
        ),
        (
            _returns,
            "Price,Close,Close\nTicker,A,B\nDate,,\n2000-12-29,10,5\n2001-12-31,11,4\n2002-12-31,9,6\n",
        ),
        (
            _bond,
            "observation_date,GS10\n"
            + "".join(f"{2000 + k // 4}-{k % 4 * 3 + 3:02}-01,{5 - k / 9:.2f}\n" for k in range(13)),
        ),
        (_scenarios, "scenario,t,a,b\n0,1,0.1,0.02\n0,2,-0.2,0.03\n1,1,0.05,0\n1,2,0.1,0.01\n"),
        *(
            (_settings, (ROOT / "examples" / name).read_text())
            for name in ("small.yaml", "couple.yaml", "single.yaml", "flexible.yaml")
        ),
    ]
    return [
        *((read, text.encode()) for read, text in texts),
        (_returns, workbook.getvalue()),
        (_returns, frame.to_parquet()),
        (_returns, frame.set_index(pd.period_range("1928", periods=8, freq="Y")).iloc[:, 1:].to_parquet()),
        *(
            (_returns, workbook_of([list(frame), *frame.to_numpy().tolist()], kind))
            for kind in ("xls", "ods")
        ),
    ]


def _damaged(content: bytes, rng: random.Random) -> bytes:
    for _ in range(rng.choice([1, 1, 2, 3, 8])):
        start, other = rng.randrange(len(content) + 1), rng.randrange(len(content) + 1)
        end = start + rng.choice([0, 1, 1, 3, 20, 200, len(content)])
        content = (
            content[:start]
            + rng.choice([b"", rng.choice(SCRAPS), rng.choice(SCRAPS), content[other : other + 30]])
            + content[end:]
        )
    return content


def fuzz(seconds: float, most: int = 10**9, seed: int = 0) -> Iterator[dict[str, Any]]:
    """A row for each crash or unsound result, then one with the counts."""
    rng, originals, counts, start = random.Random(seed), _originals(), Counter[str](), time.monotonic()
    logging.getLogger("outlive.inputs").addHandler(logging.NullHandler())
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "input")
        while time.monotonic() - start < seconds and counts.total() < most:
            read, content = rng.choice(originals)
            path.write_bytes(content := _damaged(content, rng))
            try:
                outcome = "read" if read(path) else "unsound"
            except InputError as error:
                outcome = "refused" if "input" in str(error) else f"no file named in: {error}"
            except Exception as error:
                outcome = repr(error)
            counts[outcome] += 1
            if outcome not in ("read", "refused") and counts[outcome] == 1:
                yield {
                    "passed": False,
                    "fault": outcome,
                    "reader": read.__name__,
                    "content": repr(content[:600]),
                }
    yield {"files": counts.total(), "read": counts["read"], "refused": counts["refused"]}
