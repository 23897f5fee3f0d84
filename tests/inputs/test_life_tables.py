import numpy as np
import openpyxl
import pytest

from outlive.core.errors import InputError
from outlive.inputs.life_tables import read_life_table
from outlive.inputs.options import LifeTableSource

AGES = np.arange(120)
#: Gompertz laws, which the rule for closing a table continues exactly.
MALE, FEMALE = ((1 - np.exp(-level * 1.09**AGES)).round(7) for level in (6e-5, 4e-5))
LIVES = [100_000 * np.cumprod(np.r_[1, 1 - q[:-1]]) for q in (MALE, FEMALE)]
PLAIN = "age,male,female\n" + "".join(f"{x},{MALE[x]},{FEMALE[x]}\n" for x in AGES)


def read(folder, text, **options):
    (folder / "q.txt").write_text(text)
    return read_life_table(LifeTableSource(file=folder / "q.txt", **options), [])


def pasted(gap):
    head = (
        "Exact\nage\tMale\tFemale\nDeath\nprobability a\tNumber of\nlives"
        " b\tLife\nexpectancy\tDeath\nprobability a\tNumber of\nlives b\tLife\nexpectancy\n"
    )
    rows = [
        gap.join(
            [
                str(x),
                f"{MALE[x]:.7f}",
                f"{LIVES[0][x]:,.0f}",
                "18.12",
                f"{FEMALE[x]:.7f}",
                f"{LIVES[1][x]:,.0f}",
                "20.66",
            ]
        )
        for x in AGES
    ]
    return (
        head.replace("\t", gap)
        + "\n".join(rows)
        + "\na Probability of dying within one year.\nNote: The table for 2020, as used in the 2023 report.\n"
    )


BOTH = {
    "plain": PLAIN,
    "reversed, with decimal commas": (
        "\n".join([PLAIN.split()[0].upper(), *PLAIN.split()[:0:-1]]).replace(",", ";").replace(".", ",")
    ),
    "pasted with tabs": pasted("\t"),
    "pasted with spaces": pasted(" "),
    "long": (
        "Sex,Age,qx\n"
        + "".join(f"{sex},{x},{q[x]}\n" for x in AGES for sex, q in (("F", FEMALE), ("M", MALE)))
    ),
    "lives": "age,women,men\n" + "".join(f"{x},{LIVES[1][x]},{LIVES[0][x]}\n" for x in AGES),
    "two tiers": (
        ",Women,,Men,\nAge,qx,ex,qx,ex\n" + "".join(f"{x},{FEMALE[x]},9,{MALE[x]},9\n" for x in AGES)
    ),
}


@pytest.mark.parametrize("text", BOTH.values(), ids=BOTH)
def test_layouts_with_both_sexes(tmp_path, text):
    table = read(tmp_path, text)
    np.testing.assert_allclose(table.mortality("male", 65, 35), MALE[65:100], atol=1e-9)
    np.testing.assert_allclose(table.mortality("female", 50, 35), FEMALE[50:85], atol=1e-9)


def test_stacked_years_of_one_sex(tmp_path):
    rows = "".join(f"{year},{x},7,{LIVES[k][x]}\n" for k, year in enumerate((2016, 2017)) for x in AGES)
    text = f"Life table functions at 2.3 percent interest\nFemales\n,,o,\nYear,x,L(x),l(x)\n{rows}"
    table = read(tmp_path, text, year=2017)
    assert table.mortality("female", 65, 1) == pytest.approx(FEMALE[65])
    with pytest.raises(InputError, match="only female"):
        table.mortality("male", 65)
    with pytest.raises(InputError, match=r"2016–2017\. Choose one of them with `year`"):
        read(tmp_path, text)


def test_human_mortality_database(tmp_path):
    rows = "".join(
        f"  2019  {x if x < 110 else '110+':>6}  0.5  {MALE[x] if x < 110 else 1:.7f}  0.50  9  9  9  9 "
        " 9.00\n"
        for x in range(111)
    )
    text = (
        "Nowhere, Life tables (period 1x1), Males\tLast modified: 01 Jan 2024;  Methods Protocol: v6"
        f" (2017)\n\n  Year  Age  mx  qx  ax  lx  dx  Lx  Tx  ex\n{rows}"
    )
    table = read(tmp_path, text)
    assert list(table.rates) == ["male"] and table.mortality("male", 65).tolist() == [*MALE[65:110], 1]


def test_a_cdc_workbook_is_extended_past_its_open_age(tmp_path):
    book, remarks = openpyxl.Workbook(), []
    head = [
        ["Table 2. Life table for males"],
        ["Age (years)", "Probability of dying between ages x and x + 1", "Number surviving to age x"],
        [None, "qx", "lx"],
    ]
    for row in (
        *head,
        *([f"{x}–{x + 1}", MALE[x], LIVES[0][x]] for x in range(100)),
        ["100 and older", 1, 900],
        ["SOURCE: none."],
    ):
        book.active.append(row)
    book.save(tmp_path / "q.xlsx")
    table = read_life_table(LifeTableSource(file=tmp_path / "q.xlsx"), remarks)
    np.testing.assert_allclose(table.rates["male"], MALE, atol=1e-5)
    assert "Gompertz" in remarks[-1]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("\n".join(PLAIN.split()[:81]), "ends at age 79 with people still alive"),
        (PLAIN.replace("\n70,", "\n71,"), "age 70 is missing"),
        (
            PLAIN.replace(f"\n70,{MALE[70]}", "\n70,23.1"),
            r"line 72 \(age 70\), column 'male': 23.1 is not a probability",
        ),
        (PLAIN.replace("male,female", "mx,ex"), "no column of q"),
        ("age,qx\n60-64,0.05\n65-69,0.08", "not a single year of age"),
    ],
    ids=lambda value: value[-20:],
)
def test_faults(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, text).mortality("male", 65, 35)


def test_chances_of_surviving_are_not_taken_for_chances_of_dying(tmp_path):
    with pytest.raises(InputError, match="does not rise with age"):
        read(tmp_path, "age,male\n" + "".join(f"{x},{1 - MALE[x]}\n" for x in AGES[60:]))
