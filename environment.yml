# A conda environment to run outlive in, in place of the .venv that `make` builds. In a clone:
#     micromamba create --file environment.yml && micromamba activate outlive && outlive run
# conda-forge supplies Python, and pip installs what `make` does.
name: outlive
channels: [conda-forge]
dependencies:
  - python>=3.11,<3.14
  - pip
  - pip:
      - --constraint constraints.txt
      - --editable .[dev,cluster,slurm]
