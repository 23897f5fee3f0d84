# Snakemake applies this to every run, over any --profile, so it holds nothing that a site would set.
keep-going: true        # one failing solve does not cost the others
keep-incomplete: true   # nor the finished results of its group on a cluster. Files appear only when whole
ignore-incomplete: true # a killed run resumes with the same command: what has no stamp is remade
rerun-triggers: mtime   # settings and code are part of a result's identity, which outlive checks itself
nolock: true            # outlive locks the results folder itself
scheduler: greedy       # the default solves an integer program for every batch of small jobs
