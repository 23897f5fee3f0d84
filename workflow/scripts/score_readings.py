from outlive_job import running

from outlive.pages.exhibits import write_exhibit
from outlive.store import parquet
from outlive.store.files import write_files
from outlive.study import likeness
from outlive.study.refits import load_points
from outlive.study.report import agreement
from outlive.study.report.readings import Readings
from outlive.study.report.unseen import as_lines

with running(snakemake):
    files, output, params = snakemake.input, snakemake.output, snakemake.params
    parts, figures = {}, {}
    for name in params.readings:
        by_seed, figures[name] = load_points(files[name])
        parts[name] = likeness.points(agreement.by_seed(by_seed, files.published))
    as_published = params.as_published and not parquet.load_warnings(*files.data)
    readings = Readings(parts, figures, params.incumbent, as_published)
    write_exhibit(output.scores, readings.scores())
    write_exhibit(output.figures, readings.headlines())
    write_exhibit(output.assets, readings.chart())
    write_files({output.headline: as_lines(readings.points())})
