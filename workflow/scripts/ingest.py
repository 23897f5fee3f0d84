from outlive_job import log, running

from outlive.inputs.groups import read_grouped
from outlive.inputs.life_tables import read_life_table
from outlive.inputs.options import GroupedSource, LifeTableSource, ScenarioSource
from outlive.inputs.plausibility import notes_among, question, warnings_among
from outlive.inputs.scenario_sets import read_scenarios
from outlive.pipeline.job import stand_ins, with_declared_files
from outlive.store import parquet

with running(snakemake):
    source, output = with_declared_files(snakemake.params.source, snakemake), snakemake.output[0]
    remarks = [f"{new}: warning: it stands in for {old}" for old, new in stand_ins(snakemake).items()]
    if snakemake.wildcards.source == "history":
        history, judging = read_grouped(GroupedSource(**source), remarks), snakemake.params.judging
        warnings = [*warnings_among(remarks), *question(history, judging["confirmed"])]
        parquet.save_history(output, history.deflated() if judging["after_inflation"] else history, warnings)
    elif snakemake.wildcards.source == "mortality":
        table = read_life_table(LifeTableSource(**source), remarks)
        parquet.save_life_table(output, table, warnings_among(remarks))
    else:
        paths = read_scenarios(ScenarioSource(**source), remarks, snakemake.params.judging["after_inflation"])
        parquet.save_paths(output, paths, warnings_among(remarks))
    for remark in (*notes_among(remarks), *warnings_among(remarks)):
        log.info("note: %s", remark)
