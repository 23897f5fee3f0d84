"""outlive run: Snakemake on the shipped workflow, in the current folder."""

import contextlib
import io
import os
import re
import sys
from argparse import Namespace
from pathlib import Path

from outlive.core.errors import OutliveError
from outlive.core.locations import ROOT
from outlive.pipeline.job import QUIET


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


def _hand_over(parsed: Namespace, configfiles: list[Path], entries: list[str]) -> list[str]:
    """Give Snakemake one resolved config, and ask it for each target's record too. Return those records."""
    from outlive.pipeline.configuration import resolve, write_resolved
    from outlive.pipeline.layout import Layout

    of_profile = [Path(file).absolute() for file in parsed.configfile or []]
    Path(parsed.directory or ".").mkdir(parents=True, exist_ok=True)
    with contextlib.chdir(parsed.directory or "."):
        layout = Layout(resolve([*of_profile, *configfiles], [*(parsed.config or []), *entries]))
        parsed.configfile, parsed.config = [write_resolved(layout.config)], None
        named = [target for target in parsed.targets or ["all"] if target in layout.targets]
        inside = [path for path in map(Path, parsed.targets) if path.is_relative_to(layout.folder)]
        files = [path.relative_to(layout.folder).as_posix() for path in inside if path.suffix]
        of_files = [layout.record(file) for file in files if not file.startswith("logs/")]
        parsed.targets = [*parsed.targets, *of_files]
        return [str(Path(record).absolute()) for record in (*map(layout.record, named), *of_files)]


def main(arguments: Namespace) -> int:
    from snakemake import cli
    from snakemake.exceptions import print_exception

    files, targets = _files_and_targets(arguments.configfile)
    remarks = io.StringIO()
    try:
        with contextlib.redirect_stderr(remarks):  # It names its profiles.
            parser, parsed = cli.parse_args(snakemake_arguments(arguments, targets))
        if arguments.snakemake_output:
            sys.stderr.write(remarks.getvalue())
        remarks.truncate(0)
        records = _hand_over(parsed, [Path(file).absolute() for file in files], arguments.config)
        parsed.report_after_run = bool(parsed.report)  # Otherwise its report would show stale results.
        if parsed.executor in (None, "local"):
            parsed.max_jobs_per_timespan = None  # This limit spares a scheduler, and its timers cost time.
        if not (arguments.snakemake_output or parsed.dryrun):
            parsed.logger = [*parsed.logger, "outlive"]
            parsed.logger_outlive_records = [] if parsed.until or parsed.omit_from else records
            os.environ[QUIET] = "1"
        return 0 if cli.args_to_api(parsed, parser) else 1
    except OutliveError:
        raise
    except Exception as error:
        print_exception(error)
        return 1
    finally:
        sys.stderr.write(remarks.getvalue())
        os.environ.pop(QUIET, None)
