"""The config that a Snakemake process runs with."""

import json
import os
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from outlive.config import Config, load_config, read_overrides
from outlive.core.locations import ROOT
from outlive.pipeline import ARGUMENTS
from outlive.store.archive import reading


class Arguments(BaseModel):
    """What `outlive run` keeps from Snakemake, which reads only UTF-8 and takes no dotted key."""

    configfiles: list[str] = []
    config: list[str] = []
    progress: bool = False

    @classmethod
    def given(cls) -> "Arguments":
        return cls.model_validate_json(os.environ.get(ARGUMENTS, "{}"))


def workflow_config(workflow: Any, handed: dict[str, Any]) -> Config:
    """The defaults, config.yaml, each --configfile, then --config. As a module: the config handed over.

    All is read again here, since Snakemake passes duplicate keys and reads [50,000] as two numbers.
    """
    if not workflow.modifier.is_main_snakefile():
        return load_config((), handed)
    base = Path("config.yaml") if Path("config.yaml").is_file() else ROOT / "config.yaml"
    ours, theirs = Arguments.given(), workflow.config_settings
    files = [*theirs.configfiles, *ours.configfiles]
    if base.is_file():
        files.insert(0, base)
    return load_config(files, dict(theirs.config) | read_overrides([*theirs.config_args, *ours.config]))


def recorded_config(record: Path) -> Config:
    """What a run started with, for its jobs on other machines: the files may have been edited since."""
    with reading(record):
        return Config.model_validate(json.loads(record.read_bytes())["given"])
