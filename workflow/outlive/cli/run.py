"""outlive run: Snakemake on the shipped workflow, in the current folder."""

import json
import os
import re
import sys
from argparse import Namespace
from pathlib import Path

from outlive.core.locations import ROOT

#: A --config key that carries config files to the Snakefile unread, since Snakemake reads only UTF-8.
FILES_KEY = "outlive_configfiles"


def snakemake_arguments(arguments: Namespace) -> list[str]:
    # --configfile takes every word after it, so hand back those that are targets.
    files = [
        word
        for k, word in enumerate(arguments.configfile)
        if not k or re.search(r"\.(ya?ml|json)$", word, re.I)
    ]
    command = [*(word for word in arguments.configfile if word not in files), *arguments.others]
    extra = ["--snakefile", str(ROOT / "Snakefile")]
    if arguments.profile:
        shipped = ROOT / "workflow" / "profiles" / arguments.profile
        own = any(Path(arguments.profile, name).is_file() for name in ("config.yaml", "profile.yaml"))
        extra += ["--profile", str(shipped) if shipped.is_dir() and not own else arguments.profile]
    elif (
        not any(re.match(r"-[cje]|--(cores|jobs|executor)", word) for word in command)
        and "SNAKEMAKE_PROFILE" not in os.environ
    ):
        extra += ["--cores", "all"]
    carried = (
        [f"{FILES_KEY}={json.dumps([str(Path(file).absolute()) for file in files], ensure_ascii=False)}"]
        if files
        else []
    )
    if carried or arguments.config:
        extra += ["--config", *arguments.config, *carried]
    end = command.index("--") if "--" in command else len(command)
    return [*command[:end], *extra, *command[end:]]


def main(arguments: Namespace) -> int:
    os.execv(sys.executable, [sys.executable, "-m", "snakemake", *snakemake_arguments(arguments)])
