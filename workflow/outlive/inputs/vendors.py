"""What is known of the sources that people download from, and of what their headings mean.

Patterns match `plain` text. A new source is one entry of SOURCES; the first that fits a file is taken.
"""

import re
from dataclasses import dataclass, field

from outlive.inputs.tables import Table

_ADJUSTED_ALONE = r"adj(usted)?\.? ?close"
ADJUSTED = rf"{_ADJUSTED_ALONE}( .+)?"
CPI = r"(us )?cpi( u| index)?|cpi(auc|lfe)(sl|ns)|pcepi|consumer price index|hicp"
INFLATION = rf"(us |cpi )?inflation( rate|, consumer prices)?|{CPI}"
#: A bill's yields cannot be told from its returns by their values, and nor can a few years of any yield.
YIELD = r"(?!.*\breturns?\b)(?!.*high yield$).*\b(yields?|ytm|interest rate|bill? ?rate|d?(gs|tb)\d+\w*)\b.*"
CASH = r".*(bills?|cash|money market|deposits?|risk ?free|\brf)\b.*"
REAL = r"(?!.*nominal).*\b(real\b(?! ?(estate|assets?))|inflation adjusted|deflated).*"
REAL_TITLE = r"(?!.*nominal).*\b(real (total )?returns?|inflation adjusted|adjusted for inflation).*"
WITH_DIVIDENDS = (
    rf"{ADJUSTED}|.*\b(total return|tr|tri|(incl\w*\.?|with) dividends?|reinvested)\b.*|.*(sp500tr|triv)\b.*"
)
WITHOUT_DIVIDENDS = (
    r".*\b(price (return|change|only)|(excl\w*\.?|ex|without) dividends?|capital appreciation)\b.*"
)
NO_INVESTMENT = (
    r"(real ?)?(volume|vol\.|turnover|dividends?( yield)?|earnings|eps|stock splits|capital gains|(tr )?cape"
    r"|p ?/?e ?\d*|market cap|shares outstanding|open ?int(erest)?|pop(ulation)?|unemp\w*|unrate|gdp"
    r"|vix(cls)?)"
)
FACTOR = r"mkt ?rf|smb|hml|rmw|cma|mom|wml"


@dataclass(frozen=True)
class Source:
    name: str
    has: tuple[str, ...] = ()  #: columns, all of which it has
    title: str = ""  #: found in the text above the data
    #: What is read if `columns` is not set: our name, and the columns to add. "" takes the file's name,
    #: and "*" the column's.
    use: dict[str, tuple[str, ...]] = field(default_factory=dict)
    prices: str = ""  #: the columns that are price levels
    with_dividends: str = ""  #: those that include dividends
    no_investments: str = ""  #: alternatives to add to NO_INVESTMENT
    dividends: str = ""  #: the column with a year's worth of them, for the first of `use`

    def fits(self, table: Table) -> bool:
        return all(table.find(column) for column in self.has) and bool(re.search(self.title, table.title))


_CLOSE, _SHILLER = r"close( .+)?", r"p|price|sp500|s&p( 500| comp\.?)?"
_TICKERS = r"^price (adj )?(close|open) .*\bticker\b|^ticker .*\bprice open\b"  #: a header of two levels
SOURCES = (
    Source("yfinance", has=(ADJUSTED,), title=_TICKERS, use={"": (ADJUSTED,)}, prices=f"{ADJUSTED}|{_CLOSE}"),
    Source("Yahoo Finance", has=(_ADJUSTED_ALONE,), use={"": (_ADJUSTED_ALONE,)}),
    Source(
        "yfinance", has=(_CLOSE,), title=_TICKERS, use={"": (_CLOSE,)}, prices=_CLOSE, with_dividends=_CLOSE
    ),
    Source(
        "yfinance", has=("close", "dividends", "stock splits"), use={"": ("close",)}, with_dividends="close"
    ),
    Source("Nasdaq", has=("close/last",), use={"": ("close/last",)}, prices="close/last"),
    Source("Investing.com", has=("price", "open", "high", "low", "change %"), use={"": ("price",)}),
    Source("Kenneth French's factors", has=("mkt ?rf", "rf"), use={"market": ("mkt ?rf", "rf")}),
    Source(
        "Robert Shiller's data",
        has=(_SHILLER, "d|dividend", "e|earnings", CPI),
        use={"stocks": (_SHILLER,), "inflation": (CPI,)},
        prices=_SHILLER,
        no_investments="|d|e",
        dividends="d|dividend",
    ),
    Source(
        "part of Robert Shiller's data",
        has=(_SHILLER, "d|dividend", CPI),
        use={"*": (_SHILLER,), "inflation": (CPI,)},
        prices=_SHILLER,
        no_investments="|d|e",
    ),
    Source("MSCI", title=r"index level ?: ?(gross|net)", prices=".*", with_dividends=".*"),
    Source("MSCI", title=r"index level ?: ?price", prices=".*"),
    Source(
        "the BLS's consumer prices",
        has=("value",),
        title=r"cu[us]r0000sa0",
        use={"inflation": ("value",)},
        prices="value",
    ),
)
UNKNOWN = Source("")


def source_of(table: Table) -> Source:
    return next((source for source in SOURCES if source.fits(table)), UNKNOWN)
