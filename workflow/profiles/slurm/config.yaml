# Slurm. Needs the extra `slurm`. Add your site's account and partition on the command line:
#     --default-resources slurm_account=NAME slurm_partition=NAME
executor: slurm
jobs: 200
cores: 2            # the most that one submission asks for. For a larger solver.threads, add --cores
retries: 2          # each retry doubles the job's memory and time
latency-wait: 60
show-failed-logs: true
