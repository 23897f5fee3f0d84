# What the rules share. `settings` is the validated config.

from pydantic_core import to_jsonable_python as as_param

from outlive.core.errors import InputError
from outlive.pipeline.checks import Checks
from outlive.pipeline.configuration import plainly
from outlive.pipeline.digest import script_digest
from outlive.pipeline.guard import RUN, Guard
from outlive.pipeline.layout import Layout, either
from outlive.pipeline.needs import Needs
from outlive.policies.kinds import KINDS, PROGRAMMES
from outlive.store.provenance import file_digest, named_files, provenance
from outlive.study.route import SAMPLES

ENVIRONMENT = str(here / "workflow/envs/outlive.yaml")
CASE = "{outlook}/{policy}/{spending}"
CHEAP = [name for name in KINDS if name not in PROGRAMMES]
OWN = list(settings.own_policies)

layout = Layout(settings)
path, cases, needs = layout.path, layout.cases, Needs(layout)
on_this_machine = workflow.is_main_process and workflow.resource_settings.nodes is None
checks = Checks(layout, hosted, on_this_machine, in_job=not workflow.is_main_process)
results = Guard(layout.folder)
if workflow.is_main_process:
    with plainly():
        results.prepare()
    if (workflow.resource_settings.cores or sys.maxsize) < (wanted := settings.solver.threads):
        logger.warning(f"warning: solver.threads is {wanted}, and a job may have fewer. Add --cores {wanted}")


envvars:
    RUN,


wildcard_constraints:
    outlook=either(layout.outlooks),
    policy=either([*KINDS, *OWN]),
    sample=either(SAMPLES),
    spending=r"[0-9]+(?:\.[0-9]+)?",


onstart:
    with plainly():
        results.lock()
        made_by = provenance(settings.model_dump(mode="json"), named_files(settings))
        results.enter_run({"command": sys.argv[1:], **made_by.model_dump()})
    for warning in (*layout.warnings, *checks.warnings):
        print(f"warning: {warning}", file=sys.stderr)
    if cases.left_out:
        print(
            f"note: this config lacks the cases of the paper's {', '.join(cases.left_out)}",
            file=sys.stderr,
        )


def target(name):
    """Return a target's files, and the record of what made them."""
    return [*layout.targets[name], layout.record(name)]


def checked(files, check=None):
    """Return an input function that first refuses, with one message, a job that is sure to fail."""

    def checked_files(wildcards):
        with plainly():
            if check:
                check(dict(wildcards.items()))
            return files(wildcards) if callable(files) else files

    return checked_files


def obtainable(files):
    """Refuse a user's file that is missing, unless a rule makes it.

    Snakemake would quietly drop the job that reads it, and go on with that job's earlier output.
    """
    for file in files:
        if not (Path(file).exists() or any(one.is_producer(file) for one in workflow.rules)):
            raise InputError(
                f"there is no file '{file}', and no rule makes it. Correct the path in the config"
            )
    return files


def doubled(amount):
    """Return a resource that doubles with each retry. The amount may be a function of the wildcards."""
    first = amount if callable(amount) else lambda wildcards: amount
    return lambda wildcards, attempt: int(first(wildcards) * 2 ** (attempt - 1))


def policy_files(wildcards):
    """Return the code and the data of a policy of the user's own. A built-in one has none."""
    with plainly():
        return obtainable(layout.policy_files(wildcards))


def code_digest(script):
    """Return a param that changes with the code that a script runs, which includes that of the job's policy."""

    def digest(wildcards):
        name, own = layout.policy(wildcards)
        by_name = KINDS[name].definitions if name and not own else ()
        own_files = {file: file_digest(file) for file in layout.policy_files(wildcards)}
        return script_digest(here / f"workflow/scripts/{script}.py", *by_name) | own_files

    return digest


def input_hashes(rule_name):
    """Return a param that changes with the content of a rule's inputs, even if an older file replaces one.

    Snakemake tracks no param that takes `input`, so this asks the rule, which a host may have given others.
    """

    def hashes(wildcards):
        declared = getattr(rules, rule_name).input
        files = flatten(one(wildcards) if callable(one) else one.format(**wildcards) for one in declared)
        return [file_digest(file) for file in files]

    return hashes


def guard(rule_name):
    """Return a param that changes if the job's output came from elsewhere, or was lost when the job failed."""

    def state(wildcards):
        outputs = [str(output).format(**wildcards) for output in getattr(rules, rule_name).output]
        return {"folder": str(layout.folder), **(results.state(outputs) if workflow.is_main_process else {})}

    return state
