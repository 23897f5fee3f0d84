# The environment that Snakemake builds for the jobs under `--sdm conda`, and that `--containerize` describes.
# The versions are those of constraints.txt. outlive itself is not installed: jobs run the copy that has this file.
channels: [conda-forge]
dependencies:
  - python=3.11
  - pip
  - pip:
      - clarabel==0.11.1
      - cvxpy==1.9.4
      - ecos==2.0.14
      - jinja2==3.1.6
      - matplotlib==3.11.2
      - numba==0.68.1
      - numpy==2.4.6
      - odfdo==3.27.3
      - openpyxl==3.1.5
      - pandas==3.1.2
      - piqp==0.7.0
      - psutil==7.2.2
      - pyarrow==26.0.1
      - pydantic==2.14.4
      - pyyaml==6.0.5
      - scipy==1.17.1
      - scs==3.4.0
      - snakemake==9.27.2
      - threadpoolctl==3.8.0
      - xlrd==2.0.2
