import pandas as pd
from outlive_job import running

from outlive.pages.exhibits import write_exhibit
from outlive.store.archive import read_archive
from outlive.study.report.sweeps import sweep_chart
from outlive.study.sweeps import column_of

with running(snakemake):
    sweep, fixed, rows = snakemake.params.sweep, snakemake.params.fixed, []
    for point in (read_archive(path, "a simulation") for path in snakemake.input.points):
        varied = {column_of(key): value for key, value in point["varied"].items()}
        rows += [varied | row for row in point["measures"]]
    table = pd.DataFrame(rows).assign(**{column_of(key): value for key, value in fixed.items()})
    write_exhibit(snakemake.output, sweep_chart(sweep["name"], table, list(sweep["vary"]), fixed))
