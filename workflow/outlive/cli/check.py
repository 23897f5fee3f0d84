"""outlive check: show what the workflow's readers make of a file."""

import sys
from argparse import Namespace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from outlive.cli import READER_OPTIONS
from outlive.config import Config, load_config
from outlive.core.errors import InputError
from outlive.core.values import Section, Sex
from outlive.inputs import plausibility
from outlive.inputs.documents import Document
from outlive.inputs.groups import read_grouped
from outlive.inputs.life_tables import read_life_table
from outlive.inputs.options import GroupedSource, LifeTableSource, ScenarioSource
from outlive.inputs.scenario_sets import read_scenarios
from outlive.inputs.validation import validated
from outlive.store import parquet
from outlive.store.files import csv_text, json_text

#: For each kind: its options, its section of the config, its reader and its columns.
KINDS: dict[str, tuple[Any, str, Any, Any]] = {
    "returns": (GroupedSource, "history", partial(read_grouped, needs_assets=False), parquet.history_columns),
    "life-table": (LifeTableSource, "mortality", read_life_table, parquet.life_table_columns),
    "scenarios": (ScenarioSource, "scenarios", read_scenarios, parquet.paths_columns),
}


class _Choice(Section):
    sex: Sex


def _flags(arguments: Namespace) -> dict[str, Any]:
    options = {name: value for name in READER_OPTIONS if (value := getattr(arguments, name)) is not None}
    if arguments.confirmed:
        options["confirmed"] = True
    if "years" in options:
        options["years"] = "-".join(options["years"])
    if arguments.columns:
        options["columns"] = {
            item.partition("=")[0]: item.partition("=")[2] or item for item in arguments.columns
        }
        if arguments.kind == "life-table" and len(arguments.columns) == 1 and "=" not in arguments.columns[0]:
            options["columns"] = arguments.columns[0]
    for name in ("meaning", "rows"):
        if name in options and all("=" in item for item in options[name]):
            options[name] = dict(item.split("=", 1) for item in options[name])
        elif name in options:
            options[name] = " ".join(options[name])
    return options


def _from_config(settings: Config, section: str, model: Any) -> dict[str, Any]:
    holder = settings.households[0] if settings.households and section != "scenarios" else settings
    return getattr(holder, section).model_dump(include=set(model.model_fields))


def main(arguments: Namespace) -> int:
    first, *more = arguments.files
    settings = (
        load_config(arguments.files) if Path(first).suffix.lower() in (".yaml", ".yml", ".json") else None
    )
    if not arguments.kind:
        if not settings:
            raise InputError(f"what does {first} hold? Add --as returns, --as life-table or --as scenarios")
        shown = {"households"} if settings.households else set(Config.model_fields) - {"households"}
        print(json_text(settings.model_dump(mode="json", include=shown)), end="")
        return 0

    model, section, reader, columns_of = KINDS[arguments.kind]
    options = _flags(arguments)
    if settings:
        options = _from_config(settings, section, model) | options
    else:
        shared = {name: value for name, value in options.items() if name != "years"}
        options |= {"file": first} | ({"join": [shared | {"file": file} for file in more]} if more else {})
    command_line = [Document(Path("the command line"), options)]
    remarks: list[str] = []
    data = reader(validated(model, options, command_line), remarks)
    columns = columns_of(data)
    if arguments.kind == "returns" and data.groups:
        columns = {options["group"]: np.array(data.groups)} | columns
    if arguments.sex and arguments.kind == "life-table":
        sex = validated(_Choice, {"sex": arguments.sex}, command_line).sex
        columns = {"age": data.ages, sex: data.mortality(sex, int(data.ages[0]), len(data.ages))}
    for remark in remarks:
        print(f"note: {remark}", file=sys.stderr)
    print(
        csv_text([list(columns), *zip(*(values.tolist() for values in columns.values()), strict=True)]),
        end="",
        flush=True,
    )
    if arguments.kind == "returns":
        doubts = [f"warning: {doubt}" for doubt in plausibility.implausible(data)]
        print(*doubts, *plausibility.summary(data), sep="\n", file=sys.stderr)
    return 0
