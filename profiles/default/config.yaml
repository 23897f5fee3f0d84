# Snakemake applies this to every run, over any --profile, so it holds nothing that a site would set.
keep-going: true       # One failing solve does not cost the others.
rerun-incomplete: true # A killed run resumes with the same command.
nolock: true           # Its lock would outlast a kill, so `onstart` locks the results folder instead.
scheduler: greedy      # The default solves an integer program whenever a job ends.
