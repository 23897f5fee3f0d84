from outlive_job import running

from outlive.store import parquet
from outlive.study.cases import Case
from outlive.study.fitted import load_policies
from outlive.study.route import SAMPLES
from outlive.study.simulation import Simulation, run_sample

with running(snakemake):
    paths = {name: parquet.load_paths(snakemake.input[name]) for name in SAMPLES}
    policies = load_policies(snakemake.input.policies, snakemake.params.own)
    for case, fitted, output in zip(snakemake.params.cases, policies, snakemake.output, strict=True):
        samples = {name: run_sample(fitted, name, sample) for name, sample in paths.items()}
        Simulation.of(Case(*case), fitted, samples).save(output)
