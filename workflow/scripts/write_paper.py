from outlive_job import running

from outlive.store.files import write_files
from outlive.study.report.latex import document

with running(snakemake):
    write_files({snakemake.output[0]: document(**snakemake.params.contents)})
