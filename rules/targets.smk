# The targets that users name.


rule summary:
    """Target: summary.csv."""
    input:
        target("summary"),
    localrule: True


rule paper:
    """Target: every table and figure whose cases the config has."""
    input:
        target("paper"),
    localrule: True


rule compare:
    """Target: the comparison and report.html, with the paper's and the holdout's files that it links to."""
    input:
        target("compare"),
    localrule: True


rule holdout:
    """Target: the policies on the blocks of years, or the groups, that are held out."""
    input:
        target("holdout"),
    localrule: True


rule replicate:
    """Target: the paper's claims and tables over other seeds."""
    input:
        target("replicate"),
    localrule: True


rule readings:
    """Target: six readings of the paper's equation 11, each over those seeds. It suits a cluster."""
    input:
        target("readings"),
    localrule: True


rule sensitivity:
    """Target: every sweep of the config."""
    input:
        target("sensitivity"),
    localrule: True


rule plan:
    """Target: the households of the config."""
    input:
        checked(target("plan"), checks.households),
    localrule: True


rule record_provenance:
    """Record what made a target, or one file among the results, and bring provenance.json up to date."""
    input:
        files=lambda wildcards: layout.targets.get(wildcards.target, [path(wildcards.target)]),
    output:
        record=layout.record("{target}"),
    log:
        path("logs/records/{target}.log"),
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        mem_mb=doubled(1000),
        runtime=doubled(5),
    params:
        settings=settings.model_dump(mode="json"),
        code=code_digest("record_provenance"),
        guard=guard("record_provenance"),
    script:
        "../workflow/scripts/record_provenance.py"
