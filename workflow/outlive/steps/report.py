"""report.html: the findings, the paper's artifacts and the comparison on one page."""

from typing import Any

from outlive.core.locations import PACKAGE
from outlive.pages.render import render
from outlive.steps import Job
from outlive.store import parquet as datasets
from outlive.store.files import write_files
from outlive.study import tables as results
from outlive.study.fitted import load_policy
from outlive.study.report import agreement, comparison, paper
from outlive.study.report.findings import CASE, Findings


def _stress_notes(tests: list[str], stress: dict[str, Any]) -> list[str]:
    notes = [
        f"Blocks of years: the history drawn in runs of {stress['block']} years, so that streaks persist."
    ]
    if "later_years" in tests:
        first, last = stress["later_years"]
        notes.append(
            f"Later years: a bootstrap of {first}–{last}. So few years are one sample of the future, not a"
            " forecast."
        )
    if "doubtful_up" in tests:
        asset, (first, last), shift = (stress["doubtful"][key] for key in ("asset", "years", "shift"))
        notes.append(
            f"Doubtful returns: those of {asset} in {first}–{last} moved down and up by {100 * abs(shift):g}"
            " points."
        )
    return notes


def report(
    job: Job,
    case: dict[str, Any],
    retiree: dict[str, Any],
    against: list[str],
    bounded: bool,
    as_published: bool,
    figures: dict[str, Any],
    stress: dict[str, Any],
    own_scenarios: bool,
) -> None:
    runs, paper_runs = results.load_runs(job.inputs["runs"]), results.load_runs(job.inputs["paper"])
    measures = results.summary(runs)
    findings = Findings(
        measures,
        results.differences(runs, against),
        results.gaps(runs, measures, bounded),
        case,
        retiree["savings"],
    )
    charts = {
        "headline": comparison.headline_chart(measures, case),
        "frontier": comparison.frontier_chart(measures),
        "fans": comparison.fan_chart(runs, case),
    }
    if job.inputs["wealth"]:
        charts["policy_map"] = comparison.policy_map(load_policy(job.input("wealth")), case)

    life_table, cells = datasets.load_life_table(job.input("mortality")), agreement.side_by_side(paper_runs)
    paper_charts = [paper.death_figure(life_table, retiree)]
    for number, cases in figures.items():
        paper_charts.append(
            paper.result_figure(
                int(number), [run for run in paper_runs if [run[key] for key in CASE] in cases]
            )
        )
    beside = None
    if len(cells):
        beside = {
            "chart": agreement.agreement_chart(cells),
            "table": agreement.agreement_table(cells, as_published),
            "paired": [agreement.paired_table(cells, number) for number in dict.fromkeys(cells["table"])],
        }
    notes = [agreement.OTHER_SETTINGS.strip()] * (not as_published)
    if own_scenarios:
        notes.append(
            "The paths are your own. Validation uses those after the training and test scenarios, or the test"
            " scenarios again if none are left."
        )
    page = render(
        PACKAGE / "study" / "report" / "templates" / "report.html",
        findings=findings,
        charts=charts,
        notes=notes,
        validation=f"{len(runs[0]['samples']['validation']['outcomes']['estate']):,}",
        agreement=beside,
        data_tables=[
            paper.mortality_table(life_table, retiree["age"]),
            paper.asset_table(tuple(runs[0]["assets"])),
        ],
        paper_charts=paper_charts,
        other_cases=[other for other in measures[CASE].drop_duplicates().to_dict("records") if other != case],
        stress_notes=_stress_notes(findings.stress_tests, stress),
    )
    write_files({job.outputs[0]: page})
