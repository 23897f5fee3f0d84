"""How each kind of account is taxed going in, growing, coming out and at death, and what it must pay out.

The engine loops over a household's accounts and reads only what follows from this table. The taxable account
comes first. It alone is taxed as it grows and as it is sold, which `engine/holdings.py` does.
"""

from typing import Literal, NamedTuple


class Treatment(NamedTuple):
    name: str  #: It is written as in "your Roth account".
    column: str  #: This is the column of ledger.csv that counts it.
    taxed: bool = False  #: Whether what comes out is ordinary income, for the owner and for the heirs.
    #: Whether contributions and conversions come out first, and earnings are taxed until they are qualified.
    layered: bool = False
    penalty: Literal["early_distribution", "hsa_penalty"] | None = None  #: Its figures' names start so.
    required: Literal["of_owner", "of_heir"] | None = None  #: Whose rules set its RMDs.
    converts_to: str | None = None
    gives: bool = False  #: Whether it may make a qualified charitable distribution.
    holds_annuity: bool = False
    medical: bool = False  #: Whether it pays medical bills free of tax. It pays others only as a last resort.


KINDS = {
    "taxable": Treatment("taxable account", "taxable", holds_annuity=True),
    "traditional": Treatment(
        "traditional account",
        "traditional",
        taxed=True,
        penalty="early_distribution",
        required="of_owner",
        converts_to="roth",
        gives=True,
        holds_annuity=True,
    ),
    "roth": Treatment("Roth account", "roth", layered=True, penalty="early_distribution", holds_annuity=True),
    "hsa": Treatment("HSA", "hsa", taxed=True, penalty="hsa_penalty", medical=True),
    "inherited": Treatment("inherited IRA", "inherited", taxed=True, required="of_heir", gives=True),
    "inherited_roth": Treatment("inherited Roth IRA", "inherited", required="of_heir"),
}
TAXABLE, TRADITIONAL, ROTH = range(3)  #: These are the positions of the kinds that can hold an annuity.
MOST_ROWS = 10  #: A household has at most this many accounts.
SEASONING = 5  #: A Roth account's two clocks run for this many years (26 U.S.C. §408A(d)(2)(B) and (3)(F)).
