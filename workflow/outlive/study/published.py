"""Which cases each of the paper's tables and figures shows."""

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
#: In-sample ETS in years, as section 6.3 states it in words ("zero", "around 3"), by table.
ETS = {3: 0.0, 4: 0.0, 5: 0.0, 8: 0.0, 9: 0.0, 10: 3.0}
#: The case of the paper's main claim, which is that of Table 5.
HEADLINE = TABLES[5]
#: The text makes claims about these cases too, which have no table.
OTHER_CASES = [("optimistic", 100_000), ("pessimistic", 35_000), ("pessimistic", 100_000)]
PENALTY = 2.0  #: κ_T, as section 6.1 prints it
