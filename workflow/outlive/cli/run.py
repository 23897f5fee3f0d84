"""outlive run: Snakemake on the shipped workflow, in the current folder."""

import contextlib
import io
import json
import os
import re
import sys
from argparse import Namespace
from pathlib import Path

from outlive.core.locations import ROOT
from outlive.pipeline import ARGUMENTS


def _files_and_targets(words: list[str]) -> tuple[list[str], list[str]]:
    """--configfile takes every word after it, so hand back those that are targets."""
    files = words[:1] + [word for word in words[1:] if re.search(r"\.(ya?ml|json)$", word, re.I)]
    return files, [word for word in words if word not in files]


def snakemake_arguments(arguments: Namespace, targets: list[str]) -> list[str]:
    command = [*targets, *arguments.others]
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
    end = command.index("--") if "--" in command else len(command)
    return [*command[:end], *extra, *command[end:]]


def main(arguments: Namespace) -> int:
    from snakemake import cli
    from snakemake.exceptions import print_exception
    from snakemake.logging import logger

    files, targets = _files_and_targets(arguments.configfile)
    kept = {
        "configfiles": [str(Path(file).absolute()) for file in files],
        "config": arguments.config,
        "progress": not arguments.snakemake_output,
    }
    os.environ[ARGUMENTS] = json.dumps(kept)
    if not arguments.snakemake_output:  # it says this before it reads the Snakefile
        logger.addFilter(lambda record: "shared filesystem usage" not in str(record.msg))
    remarks = io.StringIO()
    try:
        with contextlib.redirect_stderr(remarks):  # it names its profiles
            parser, parsed = cli.parse_args(snakemake_arguments(arguments, targets))
        if arguments.snakemake_output:
            sys.stderr.write(remarks.getvalue())
        remarks.truncate(0)
        return 0 if cli.args_to_api(parsed, parser) else 1
    except Exception as error:
        print_exception(error)
        return 1
    finally:
        sys.stderr.write(remarks.getvalue())
        del os.environ[ARGUMENTS]
