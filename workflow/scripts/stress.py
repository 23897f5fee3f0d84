from outlive_job import running

from outlive.store import parquet
from outlive.study.cases import Case
from outlive.study.fitted import load_policies
from outlive.study.simulation import Simulation
from outlive.study.stress import StressTests, load_later_years

with running(snakemake):
    history, later = parquet.load_history(snakemake.input.history), load_later_years(*snakemake.input.later)
    params = snakemake.params
    policies = load_policies(snakemake.input.policies, params.own)
    found = StressTests(**params.tests).run(policies, params.shift, history, later)
    for case, fitted, samples, output in zip(params.cases, policies, found, snakemake.output, strict=True):
        Simulation.of(Case(*case), fitted, samples).save(output)
