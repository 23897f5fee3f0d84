# For conda or mamba: create the environment, activate it, and run snakemake. `make` needs only Python.
name: outlive
channels: [conda-forge, bioconda]
dependencies:
  - python>=3.11,<3.13
  - clarabel>=0.11
  - cvxpy>=1.6
  - ecos>=2.0.14
  - jinja2>=3.1
  - matplotlib>=3.9
  - numba>=0.61
  - numpy>=2.0
  - openpyxl>=3.1
  - pandas>=2.2
  - piqp>=0.5
  - psutil>=6.0
  - pyarrow>=17
  - pydantic>=2.9
  - pyyaml>=6.0
  - scipy>=1.14
  - scs>=3.2
  - snakemake>=9.10
  - threadpoolctl>=3.5
  - pytest>=8
