"""The settings that the Snakefile runs with. `workflow` and `config` are Snakemake's."""

import contextlib
import hashlib
import json
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from outlive.config import Config, load_config, read_overrides
from outlive.core.errors import OutliveError
from outlive.core.locations import ROOT
from outlive.inputs.options import FILES_TO_COME
from outlive.store.files import write_files
from outlive.study.interface import own_traceback
from outlive.study.sweeps import check_sweep

RESOLVED = "resolved"  #: This key marks a config that `outlive run` has merged and checked.


@contextlib.contextmanager
def plainly() -> Iterator[None]:
    """End with the message alone. Snakemake would put a traceback round any other exception."""
    try:
        yield
    except OutliveError as error:
        sys.exit(f"error: {error}")
    except Exception as error:
        if theirs := own_traceback(error):
            sys.exit(f"error: {theirs}")
        raise


def base_configfiles() -> list[str]:
    """Return config.yaml of the working folder, or else of the checkout, if either has one."""
    return [str(path) for path in (Path("config.yaml"), ROOT / "config.yaml") if path.is_file()][:1]


def _checked(settings: Config, context: str | None = None) -> Config:
    for sweep in settings.sensitivity:
        check_sweep(settings, sweep, context)
    return settings


def resolve(configfiles: Iterable[Path | str], entries: Iterable[str]) -> Config:
    """Merge the defaults, config.yaml, each --configfile and the entries of --config, in that order."""
    return _checked(load_config([*base_configfiles(), *configfiles], read_overrides(entries)))


def as_config(settings: Config) -> dict[str, Any]:
    """Return every key. A household has only those that were given, since its plan remarks on the others."""
    households = [one.model_dump(mode="json", exclude_unset=True) for one in settings.households]
    return settings.model_dump(mode="json") | {"households": households}


def write_resolved(settings: Config) -> Path:
    """Write the one config that a run and its queued jobs read, whatever then becomes of the user's files."""
    text = json.dumps({RESOLVED: True} | as_config(settings), indent=2)
    path = Path(".snakemake", "outlive", f"config-{hashlib.sha256(text.encode()).hexdigest()[:16]}.json")
    write_files({path: text})
    return path.absolute()


@plainly()
def workflow_settings(workflow: Any, config: dict[str, Any], hosted: bool) -> Config:
    """Validate what a host workflow or `outlive run` has handed over, or else read the config files.

    We read those ourselves, since Snakemake lets a duplicate key pass and takes [50,000] for two numbers.
    """
    if hosted:
        return _checked(load_config((), config, FILES_TO_COME), FILES_TO_COME)
    if config.pop(RESOLVED, False):
        return Config.model_validate(config, context=FILES_TO_COME)
    return resolve(workflow.config_settings.configfiles, workflow.config_settings.config_args)
