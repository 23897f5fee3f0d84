"""How much of a retiree's savings to annuitize, and how to invest the rest.

The names in `__all__` are the public Python API. Submodules are internal.
"""

from typing import Any

from outlive.core.errors import OutliveError
from outlive.core.locations import ROOT

__version__ = "0.4.0"
SNAKEFILE = str(ROOT / "Snakefile")  #: for Snakemake's `module`
__all__ = [
    "SNAKEFILE",
    "FittedPolicy",
    "OutliveError",
    "Paths",
    "Policy",
    "RetireeProblem",
    "Training",
    "View",
    "compare",
    "evaluate",
    "fit",
    "load",
    "paths",
    "plan",
]


def __getattr__(name: str) -> Any:
    """Import the API on first use, so that the command line starts at once."""
    if name not in __all__:
        raise AttributeError(f"module 'outlive' has no attribute '{name}'")
    import importlib

    return getattr(importlib.import_module("outlive.api"), name)
