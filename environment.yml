# A conda environment to run outlive in, in place of the .venv that `make` builds. In a clone:
#     conda env create --file environment.yml && conda activate outlive && outlive run
# Conda supplies Python, and pip installs what `make` does. Jobs have no environment of their own:
# they run in the one that starts the workflow.
name: outlive
channels: [conda-forge]
dependencies:
  - python>=3.11,<3.14
  - pip
  - pip:
      - --constraint constraints.txt
      - --editable .[dev,cluster,slurm]
