from outlive_job import running

from outlive.store import parquet
from outlive.store.files import write_files
from outlive.study.cases import Case
from outlive.study.fitted import load_policy
from outlive.study.holdout import load_rows
from outlive.study.report import comparison, paper
from outlive.study.report.findings import Findings
from outlive.study.report.page import Report
from outlive.study.report.reproduction import Reproduction
from outlive.study.report.unseen import Unseen
from outlive.study.settings import Retiree
from outlive.study.simulation import load_simulations
from outlive.study.stress import StressTests
from outlive.study.tables import Comparison

with running(snakemake):
    files, params = snakemake.input, snakemake.params
    case, retiree = Case(*params.case), Retiree(**params.retiree)
    found, runs = Comparison.load(files.comparison), load_simulations(files.headline)
    charts = {
        "headline": comparison.headline_chart(found.measures, case),
        "frontier": comparison.frontier_chart(found.measures),
        "fans": comparison.fan_chart(runs, case, retiree.age),
    }
    if files.wealth:
        charts["policy_map"] = comparison.policy_map(load_policy(*files.wealth), case)

    life_table, paper_runs = parquet.load_life_table(files.mortality), load_simulations(files.paper)
    paper_charts = {1: paper.death_figure(life_table, retiree)}
    for number, cases in params.figures.items():
        shown = [run for run in paper_runs if list(run.case) in cases]
        paper_charts[int(number)] = paper.result_figure(int(number), shown, files.published)
    doubts = parquet.load_warnings(*files.data)
    as_published = params.about["as_published"] and not doubts
    report = Report(
        unseen=Unseen.of(load_rows(files.folds), params.holdout["group"]) if files.folds else None,
        findings=Findings(**vars(found), case=case, savings=retiree.savings),
        charts=charts,
        data_tables=[
            paper.mortality_table(life_table, retiree.age),
            paper.asset_table(runs[0].assets, files.index_names),
        ],
        paper_charts=paper_charts,
        reproduction=Reproduction.of(paper_runs, files.published, files.refits, as_published),
        stress=StressTests(**params.stress),
        validation=len(runs[0].samples["validation"].outcomes.estate),
        seed=params.stress["seed"],
        own_scenarios=params.about["own_scenarios"],
        after_inflation=params.about["after_inflation"],
        warnings=[*doubts, *params.about["warnings"]],
    )
    write_files({snakemake.output.page: report.html(), snakemake.output.headline: report.headline()})
