from outlive_job import running

from outlive.store import parquet
from outlive.study.cases import Case
from outlive.study.fitted import load_policy
from outlive.study.simulation import Simulation
from outlive.study.stress import StressTests, load_later_years

with running(snakemake):
    history, later = parquet.load_history(snakemake.input.history), load_later_years(*snakemake.input.later)
    tests, policies = StressTests(**snakemake.params.tests), map(load_policy, snakemake.input.policies)
    for case, fitted, output in zip(snakemake.params.cases, policies, snakemake.output, strict=True):
        samples = tests.run(fitted, snakemake.params.shift, history, later)
        Simulation.of(Case(*case), fitted, samples).save(output)
