# Any other scheduler. Needs the extra `cluster`. The submit command below is for PBS; replace it
# with --cluster-generic-submit-cmd. Add --cluster-generic-status-cmd so that a job which the
# scheduler kills is noticed and retried.
executor: cluster-generic
cluster-generic-submit-cmd: qsub -V -l select=1:ncpus={threads}:mem={resources.mem_mb}mb -l walltime=$((60 * {resources.runtime}))
jobs: 200
cores: 2            # the most that one submission asks for. For a larger solver.threads, add --cores
retries: 2          # each retry doubles the job's memory and time
latency-wait: 60
show-failed-logs: true
