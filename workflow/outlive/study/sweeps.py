"""The points of `sensitivity`, `replicate` and `readings`. Each is the config with a few keys changed."""

import hashlib
import itertools
import json
import math
from pathlib import Path
from typing import Any, NamedTuple

from outlive.core import limits
from outlive.core.errors import InputError
from outlive.inputs.documents import Document
from outlive.inputs.validation import merged, nested, validated
from outlive.study import published
from outlive.study.cases import Case
from outlive.study.route import SAMPLES
from outlive.study.settings import Study, Sweep

#: Keys that choose cases or targets, and so mean nothing to one case.
UNSWEPT = ("results", "policies", "compare", "holdout", "replicate", "sensitivity", "households", "version")
#: Keys whose names the measures have too.
ALSO_MEASURES = ("annuity", "objective", "turnover")


class Point(NamedTuple):
    policy: str
    changes: dict[str, Any]  #: as the user wrote them, by dotted key
    varied: tuple[str, ...]  #: the keys to report
    samples: tuple[str, ...] = SAMPLES


def changed(study: Study, changes: dict[str, Any], name: str, context: str | None = None) -> Study:
    """The settings of one case: the first outlook and spending level, with the changes."""
    written: dict[str, Any] = {}
    for key, value in changes.items():
        if key.partition(".")[0] in UNSWEPT:
            raise InputError(f"sensitivity '{name}': '{key}' has no effect on one case. Remove it")
        written = merged(written, nested(key, value))
    content = merged(_one_case(study), written)
    content |= {"outlooks": [content["outlooks"]], "sensitivity": []}
    return validated(Study, content, [Document(Path(f"sensitivity '{name}'"), written)], context)


def _one_case(study: Study) -> dict[str, Any]:
    values = study.model_dump(mode="json", exclude=set(UNSWEPT))
    return values | {"outlooks": values["outlooks"][0], "spending": values["spending"][0]}


def values_at(study: Study, keys: tuple[str, ...]) -> dict[str, int | float | str]:
    """What the dotted keys hold in the settings of one case, as cells of a table."""
    values, cells = _one_case(study), {}
    for key in keys:
        node: Any = values
        for part in key.split("."):
            node = node.get(part, node)
        cells[key] = node if isinstance(node, str | int | float) else json.dumps(node)
    return cells


def column_of(key: str) -> str:
    """In a sweep's table."""
    return f"{key}_setting" if key in ALSO_MEASURES else key


def is_seed(key: str) -> bool:
    """Whether it is the study's seed, or a setting of that name of a policy of the user's own."""
    return key.rpartition(".")[2] == "seed"


def fixed_keys(sweep: Sweep) -> tuple[str, ...]:
    """Those that say which case it is, unless they are varied, whole or in part."""

    def within(key: str, other: str) -> bool:
        return f"{key}.".startswith(f"{other}.")

    keys = "spending", "outlooks.shift", *sweep.fixed
    return tuple(key for key in keys if not any(within(key, one) or within(one, key) for one in sweep.vary))


def check_sweep(study: Study, sweep: Sweep, context: str | None = None) -> None:
    """Try each of its values once."""
    if math.prod(map(len, sweep.vary.values())) * len(sweep.policies) > limits.SWEEP_POINTS:
        raise InputError(f"sensitivity '{sweep.name}' has more than {limits.SWEEP_POINTS:,} points. Split it")
    for key, values in sweep.vary.items():
        for value in values:
            changed(study, sweep.fixed | {key: value}, sweep.name, context)


def sweep_points(sweep: Sweep) -> dict[str, Point]:
    """By label. A sweep that grows keeps its old labels."""
    points = {}
    for policy, *values in itertools.product(sweep.policies, *sweep.vary.values()):
        varied = dict(zip(sweep.vary, values, strict=True))
        label = hashlib.sha256(json.dumps(varied, sort_keys=True, default=str).encode()).hexdigest()[:12]
        points[f"{policy}_{label}"] = Point(policy, sweep.fixed | varied, tuple(varied))
    return points


def replication_points(study: Study, cases: list[Case], reading: dict[str, float]) -> dict[str, Point]:
    """By label: the cases on each seed, with the changes of a reading."""
    outlooks = {outlook.name: outlook.model_dump() for outlook in study.outlooks}
    points = {}
    for (outlook, level), seed in itertools.product(cases, study.replicate.seeds):
        changes = {"seed": seed, "outlooks": outlooks[outlook], "spending": level, **reading}
        samples = SAMPLES if (outlook, level) == published.HEADLINE else ("train", "test")
        points[f"{outlook}_{level:.15g}_seed{seed}"] = Point("kernel", changes, ("seed",), samples)
    return points


def readings(study: Study) -> dict[str, dict[str, float]]:
    """Return the ways to read equation 11, by name: the penalty as a mean or a sum, and the unit of λ."""
    penalties = {"mean": published.PENALTY, "sum": published.PENALTY * study.scenarios.train}
    units = {"millions": 1e6, "savings": study.retiree.savings, "thousands": 1e3}
    return {
        f"{penalty}_{unit}": {
            "objective.shortage_penalty": penalties[penalty],
            "kernel.money_unit": units[unit],
        }
        for penalty, unit in itertools.product(penalties, units)
    }


def own_reading(study: Study) -> str | None:
    """Return the name of the reading that the settings have, if they have one."""
    own = [study.objective.shortage_penalty, study.kernel.money_unit]
    return next((name for name, changes in readings(study).items() if list(changes.values()) == own), None)
