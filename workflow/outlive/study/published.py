"""Which cases each of the paper's tables and figures shows, and the figures that its text states."""

#: Tables 3–11: outlook and spending.
TABLES = {
    3: ("optimistic", 10_000),
    4: ("optimistic", 30_000),
    5: ("optimistic", 50_000),
    6: ("optimistic", 70_000),
    7: ("optimistic", 90_000),
    8: ("pessimistic", 10_000),
    9: ("pessimistic", 25_000),
    10: ("pessimistic", 30_000),
    11: ("pessimistic", 50_000),
}
#: Figures 2–5: outlook. Figure 2 shows the spending levels of that outlook's tables, the others all.
FIGURES = {2: "optimistic", 3: "optimistic", 4: "pessimistic", 5: "optimistic"}
#: The case of the paper's main claim, which is that of Table 5.
HEADLINE = TABLES[5]
#: The text makes claims about these cases too, which have no table.
OTHER_CASES = [("optimistic", 100_000), ("pessimistic", 35_000), ("pessimistic", 100_000)]
PENALTY = 2.0  #: κ_T, as section 6.1 prints it
LIFE_EXPECTANCY = 17.8  #: of a man of 65, by the life table of Table 1
NO_SHORTAGE = {"optimistic": 50_000, "pessimistic": 25_000}  #: the L up to which section 6.3 finds none


def ets(outlook: str, spending: float) -> float | None:
    """Return the in-sample ETS in years, where section 6.3 states it in words: "zero", or "around 3"."""
    if (outlook, spending) == TABLES[10]:
        return 3.0
    return 0.0 if spending <= NO_SHORTAGE.get(outlook, -1) else None
