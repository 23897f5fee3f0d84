from pathlib import Path

from outlive_job import log, running
from threadpoolctl import threadpool_limits

from outlive.household.plan import plan_household, write_plan
from outlive.household.schema.household import Household
from outlive.pipeline.job import with_declared_files

with running(snakemake), threadpool_limits(1):  # Each of a plan's threads fits a policy of its own.
    household = Household(**with_declared_files(snakemake.params.household, snakemake))
    plan = plan_household(household, snakemake.params.seed, snakemake.threads)
    log.info(write_plan(*plan, Path(snakemake.output.page).parent))
