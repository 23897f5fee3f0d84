# The targets that users name.

NO_HOUSEHOLDS = "the target plan needs households. Add --configfile household.yaml; `outlive init` writes one"


rule summary:
    """Target: summary.csv."""
    input:
        path("summary.csv"),
    localrule: True


rule paper:
    """Target: every table and figure whose cases the config has."""
    input:
        layout.paper,
    localrule: True


rule compare:
    """Target: the comparison and report.html, with the paper's artifacts that it points to."""
    input:
        layout.paper,
        path("report.html"),
        path("compare", "headline.txt"),
        path("compare", "measures.csv"),
        [path("compare", f"{figure}.png") for figure in layout.compared_figures],
    localrule: True


rule holdout:
    """Target: the policies on the blocks of years, or the groups, that are held out."""
    input:
        layout.holdout,
    localrule: True


rule replicate:
    """Target: the paper's nine table cases over several seeds."""
    input:
        path("replicate", "spread.png"),
    localrule: True


rule sensitivity:
    """Target: every sweep of the config."""
    input:
        [path("sensitivity", f"{name}.png") for name in layout.sweeps],
    localrule: True


rule plan:
    """Target: the households of the config."""
    input:
        [path("plans", name, "plan.html") for name in layout.households],
    localrule: True
    params:
        outlive_refusal=None if layout.households else NO_HOUSEHOLDS,
