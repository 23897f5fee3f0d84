"""What the Snakefile needs: paths, the plain values of each job, and the hooks of a run. Kept light."""
