"""The points of `sensitivity` and `replicate`. Each is the config with a few keys changed, and one job."""

import functools
import hashlib
import itertools
import json
import math
from pathlib import Path
from typing import Any, NamedTuple

from outlive import specs
from outlive.core import limits
from outlive.core.errors import InputError
from outlive.core.names import folder_name
from outlive.inputs.documents import Document
from outlive.inputs.validation import merged, validated
from outlive.qp.size import Size
from outlive.study.settings import Settings, Sweep
from outlive.wiring.command import step
from outlive.wiring.run import plainly
from outlive.wiring.study import PROGRAMMES, Study, amount_label, fit_size, policy_code, sample_megabytes

#: Keys that choose cases or targets, and so mean nothing to one case.
UNSWEPT = ("results", "policies", "compare", "replicate", "sensitivity", "households", "version")


class Point(NamedTuple):
    policy: str
    changes: dict[str, Any]  #: by dotted key
    varied: tuple[str, ...]  #: the keys to report
    samples: tuple[str, ...] = specs.SAMPLES


class Sweeps:
    def __init__(self, study: Study) -> None:
        self.study = study
        self.sweeps = {folder_name(sweep.name): sweep for sweep in study.settings.sensitivity}
        base = study.settings.model_dump(mode="json", exclude=set(UNSWEPT))
        self.base = base | {"outlooks": base["outlooks"][0], "spending": base["spending"][0]}
        self._points: dict[str, dict[str, Point]] = {}
        self._settings: dict[tuple[str, str], Settings] = {}

    def _changed(self, changes: dict[str, Any], name: str) -> Settings:
        """The settings of one case: its `outlooks` is a single outlook, and its `spending` one level."""
        content = self.base
        changed: dict[str, Any] = {}
        for key, value in changes.items():
            if key.partition(".")[0] in UNSWEPT:
                raise InputError(f"sensitivity '{name}': '{key}' has no effect on one case. Remove it")
            nested = functools.reduce(lambda inner, part: {part: inner}, reversed(key.split(".")), value)
            content, changed = merged(content, nested), merged(changed, nested)
        content = content | {"outlooks": [content["outlooks"]], "sensitivity": []}
        return validated(Settings, content, [Document(Path(f"sensitivity '{name}'"), changed)])

    def validate(self) -> None:
        """Try each value of each sweep once, before any job runs."""
        for sweep in self.sweeps.values():
            if math.prod(map(len, sweep.vary.values())) * len(sweep.policies) > limits.SWEEP_POINTS:
                raise InputError(
                    f"sensitivity '{sweep.name}' has more than {limits.SWEEP_POINTS:,} points. Split it"
                )
            for key, values in sweep.vary.items():
                for value in values:
                    self._changed(sweep.fixed | {key: value}, sweep.name)

    def points(self, group: str) -> dict[str, Point]:
        """By label, for `replicate` or `sensitivity/NAME`. A sweep that grows keeps its old labels."""
        if group not in self._points:
            self._points[group] = (
                self._replication() if group == "replicate" else _grid(self.sweeps[group.partition("/")[2]])
            )
        return self._points[group]

    def _replication(self) -> dict[str, Point]:
        settings = self.study.settings
        with plainly():
            if self.study.own or not self.study.tables:
                raise InputError(
                    "replicate needs the bootstrap and a case of the paper's tables. Check `scenarios.file`,"
                    " `outlooks` and `spending`"
                )
        outlooks = {outlook.name: outlook.model_dump() for outlook in settings.outlooks}
        return {
            f"{outlook}_{amount_label(level)}_seed{seed}": Point(
                "kernel",
                {"seed": seed, "outlooks": outlooks[outlook], "spending": level},
                ("seed",),
                ("train", "test"),
            )
            for outlook, level in self.study.tables.values()
            for seed in settings.replicate.seeds
        }

    def outputs(self, group: str) -> list[str]:
        return [self.study.path(group, "points", f"{label}.npz") for label in self.points(group)]

    def _case(self, wildcards: Any) -> tuple[Point, Settings]:
        point, key = self.points(wildcards.group)[wildcards.point], (wildcards.group, wildcards.point)
        if key not in self._settings:
            with plainly():
                self._settings[key] = self._changed(point.changes, wildcards.group)
        return point, self._settings[key]

    def files(self, wildcards: Any) -> list[str]:
        return specs.files(specs.sources(self._case(wildcards)[1]))

    def step(self, wildcards: Any) -> str:
        point, settings = self._case(wildcards)
        outlook, spending = settings.outlooks[0], settings.spending[0]
        values = settings.model_dump(mode="json", include={key.partition(".")[0] for key in point.varied})
        values |= {"outlooks": outlook.model_dump(), "spending": spending}
        found = {
            key: functools.reduce(lambda node, part: node.get(part, node), key.split("."), values)
            for key in point.varied
        }
        spec = {
            "sources": specs.sources(settings),
            "draws": {sample: specs.draw(settings, sample) for sample in point.samples},
            "case": specs.case(settings, point.policy, outlook.shift, spending),
            "outlook": outlook.name,
            "varied": {
                key: value if isinstance(value, str | int | float) else json.dumps(value)
                for key, value in found.items()
            },
        }
        return step("point.point", spec, policy_code(point.policy))

    def draw(self, wildcards: Any) -> str:
        sweep = self.sweeps[wildcards.sweep]
        return step("draw.sweep", {"name": sweep.name, "keys": list(sweep.vary)})

    def _size(self, wildcards: Any) -> Size:
        point, settings = self._case(wildcards)
        return fit_size(settings, point.policy if point.policy in PROGRAMMES else "static")

    def megabytes(self, wildcards: Any) -> float:
        settings = self._case(wildcards)[1]
        return max(self._size(wildcards).megabytes, sample_megabytes(settings, settings.scenarios.validation))

    def minutes(self, wildcards: Any) -> float:
        return self._size(wildcards).minutes


def _grid(sweep: Sweep) -> dict[str, Point]:
    points = {}
    for policy, *values in itertools.product(sweep.policies, *sweep.vary.values()):
        varied = dict(zip(sweep.vary, values, strict=True))
        label = hashlib.sha256(json.dumps(varied, sort_keys=True, default=str).encode()).hexdigest()[:12]
        points[f"{policy}_{label}"] = Point(policy, sweep.fixed | varied, tuple(varied))
    return points
