import pandas as pd
from outlive_job import running

from outlive.pages.exhibits import write_exhibit
from outlive.store import parquet
from outlive.store.files import frame_csv, write_files
from outlive.study import likeness
from outlive.study.refits import Refits, figures_of, load_points
from outlive.study.report import agreement
from outlive.study.report.reproduction import Reproduction
from outlive.study.report.unseen import as_lines
from outlive.study.simulation import load_simulations

with running(snakemake):
    files, output = snakemake.input, snakemake.output
    as_published = snakemake.params.as_published and not parquet.load_warnings(*files.data)
    by_seed, figures = load_points(files.runs)
    cells = agreement.by_seed(by_seed, files.published)
    spread = agreement.spread(cells)
    exhibit = [output.png, output.pdf, output.csv, output.md, output.tex]
    write_exhibit(exhibit, agreement.spread_table(spread, as_published), agreement.agreement_chart(spread))

    own = load_simulations(files.own)
    remoteness = {name: likeness.remoteness(part) for name, part in likeness.points(cells).items()}
    refits = Refits(figures_of(own), figures, pd.DataFrame(remoteness))
    found = Reproduction(agreement.side_by_side(own, files.published), refits.own, as_published, refits)
    write_exhibit(output.claims, found.claims_table())
    write_files({output.refits: frame_csv(refits.frame()), output.headline: as_lines(found.over_seeds())})
