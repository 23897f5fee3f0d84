# Slurm. Needs the extra `slurm`. Add your site's account and partition on the command line:
#     --default-resources slurm_account=NAME slurm_partition=NAME
executor: slurm
jobs: 200
cores: 2            # the most that one submission asks for. For a larger solver.threads, add --cores
retries: 2          # each retry doubles the job's memory and time
latency-wait: 60
show-failed-logs: true
group-components:   # how many independent small jobs share one submission
  prepare: 100
  evaluate: 40
  report: 100
  points: 50
