# Snakemake applies this to every run, over any --profile, so it holds nothing that a site would set.
keep-going: true        # one failing solve does not cost the others
rerun-incomplete: true  # a killed run resumes with the same command
nolock: true            # outlive locks the results folder itself; see wiring/run.py
scheduler: greedy       # the default solves an integer programme for every batch of small jobs
