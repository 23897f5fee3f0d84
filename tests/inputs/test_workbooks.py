import datetime
from pathlib import Path

import odfdo
import openpyxl
import pandas as pd
import pytest
import xlwt

from benchmarks.fuzz import workbook_of
from outlive.core.errors import InputError
from outlive.inputs.life_tables import read_life_table
from outlive.inputs.options import HistorySource, LifeTableSource
from outlive.inputs.returns import read_history

ROWS = [["year", "a", "b"], [2001, -11.5, 5.66], [2002, 20.25, -1.5], [2003, 7, 2]]
VALUES = [[-0.115, 0.0566], [0.2025, -0.015], [0.07, 0.02]]


def read(file, **options):
    remarks = []
    history = read_history(HistorySource(file=file, **options), remarks)
    return history.years.tolist(), history.returns.tolist(), " ".join(remarks)


def xlsx(folder, change):
    book = openpyxl.Workbook()
    for row in ROWS:
        book.active.append(row)
    change(book, book.active)
    book.save(folder / "r.xlsx")
    return folder / "r.xlsx"


@pytest.mark.parametrize("kind", ["xls", "ods"])
def test_other_workbooks(tmp_path, kind):
    (tmp_path / "r").write_bytes(workbook_of(ROWS, kind))
    assert read(tmp_path / "r")[:2] == ([2001, 2002, 2003], VALUES)


def test_their_dates_percentages_and_hidden_columns(tmp_path):
    book, document, table = xlwt.Workbook(), odfdo.Document("spreadsheet"), odfdo.Table("data")
    sheet, styles = (
        book.add_sheet("data"),
        [xlwt.easyxf(num_format_str=one) for one in ("d-mmm-yy", "0%", "0")],
    )
    table.set_values([ROWS[0]])
    for column, name in enumerate(ROWS[0]):
        sheet.write(0, column, name)
    for k, (gain, _) in enumerate(VALUES, 1):
        for column, value in enumerate([datetime.date(2000 + k, 12, 31), gain, k]):
            sheet.write(k, column, value, styles[column])
            table.set_cell((column, k), odfdo.Cell(value, cell_type="percentage" if column == 1 else None))
    sheet.col(2).hidden = True
    hidden = table.get_column(2)
    hidden.set_attribute("table:visibility", "collapse")
    table.set_column(2, hidden)
    document.body.append(table)
    book.save(tmp_path / "r.xls")
    document.save(tmp_path / "r.ods")
    for name in ("r.xls", "r.ods"):
        years, values, remarks = read(tmp_path / name, unit="percent")
        assert (years[0], values) == (2001, [row[:1] for row in VALUES]) and "hidden column 'b'" in remarks


def test_day_numbers_from_1904(tmp_path):
    def change(book, sheet):
        book.epoch, sheet["A1"] = datetime.datetime(1904, 1, 1), "date"
        for k in range(3):
            sheet.cell(k + 2, 1, (datetime.date(2001 + k, 12, 31) - datetime.date(1904, 1, 1)).days)

    assert read(xlsx(tmp_path, change))[0] == [2001, 2002, 2003]


def test_a_space_as_wide_as_a_percent_sign_is_none(tmp_path):
    def change(book, sheet):
        for cell in sheet["C"]:
            cell.number_format = "0.00_%"

    assert read(xlsx(tmp_path, change))[1] == VALUES


def test_a_hidden_column_is_used_only_if_named(tmp_path):
    file = xlsx(tmp_path, lambda book, sheet: setattr(sheet.column_dimensions["C"], "hidden", True))
    assert len(read(file)[1][0]) == 1 and read(file, columns=["a", "b"])[1] == VALUES


@pytest.mark.parametrize("place", ["A3", "B3"])
def test_a_formula_with_no_result(tmp_path, place):
    with pytest.raises(InputError, match=r"row 3.*no saved result"):
        read(xlsx(tmp_path, lambda book, sheet: sheet.__setitem__(place, "=B2+1")))


@pytest.mark.parametrize("frequency", ["Y", "Q", "M", "D", "range"])
def test_parquet_as_pandas_writes_it(tmp_path, frequency):
    index = pd.RangeIndex(2000, 2003)
    if frequency != "range":
        index = pd.period_range("2000-12-31", "2002-12-31", freq=frequency)
    years = index if frequency == "range" else index.year
    pd.DataFrame({"Adj Close": [100 * 1.1 ** (year - 2000) for year in years]}, index).to_parquet(
        tmp_path / "r"
    )
    assert read(tmp_path / "r")[:2] == ([2001, 2002], [[0.1], [0.1]])


def rates_at_65(file, **options):
    table = read_life_table(LifeTableSource(file=file, **options), [])
    return {sex: rates[table.ages == 65][0] for sex, rates in table.rates.items()}


@pytest.mark.parametrize("file", ["qx_qy.csv", "semicolon_note.csv"])
def test_the_reference_life_tables(file):
    assert rates_at_65(Path(__file__).parents[1] / "reference/inputs" / file) == {
        "male": 0.01,
        "female": 0.006,
    }


def test_several_columns_of_rates_are_a_question(tmp_path):
    (tmp_path / "q.csv").write_text("age,qx,qx smoker\n65,0.01,0.02\n66,1,1\n")
    with pytest.raises(InputError, match="'qx' in column B, 'qx smoker' in column C"):
        rates_at_65(tmp_path / "q.csv")
    assert rates_at_65(tmp_path / "q.csv", columns="qx smoker") == {"unisex": 0.02}
    assert rates_at_65(tmp_path / "q.csv", columns={"Female": "qx"}) == {"female": 0.01}


def test_xtbml(tmp_path):
    def table(axes, values):
        names = "".join(f"<AxisDef><AxisName>{axis}</AxisName></AxisDef>" for axis in axes)
        return f"<Table><MetaData>{names}</MetaData><Values>{values}</Values></Table>"

    ultimate = table(["Age"], '<Axis><Y t="65">0.006</Y><Y t="66">1</Y></Axis>')
    select = table(["Age", "Duration"], '<Axis t="65"><Axis><Y t="1">0.002</Y></Axis></Axis>')

    def file(content, *tables):
        about = f"<ContentType>{content}</ContentType><TableName>2012 Table – Female</TableName>"
        text = f"<?xml version='1.0' encoding='utf-8'?><XTbML><C>{about}</C>{''.join(tables)}</XTbML>"
        (tmp_path / "t.xml").write_text(text, encoding="utf-8-sig")
        return tmp_path / "t.xml"

    assert rates_at_65(file("Annuitant Mortality", select, ultimate)) == {"female": 0.006}
    faults = [
        ("Projection Scale", [ultimate], "not of death"),
        ("CSO", [select], "age alone"),
        ("CSO", [ultimate] * 2, "`table`"),
    ]
    for content, tables, message in faults:
        with pytest.raises(InputError, match=message):
            rates_at_65(file(content, *tables))
