"""Speed and robustness measurements. `python -m benchmarks --help` lists them."""
