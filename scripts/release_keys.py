"""Writes the reference page of keys from the models: python scripts/release_keys.py docs/release-keys.md"""

import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any, Literal, get_args, get_origin

import yaml
from pydantic.fields import FieldInfo

from surveycells.analyses import ANALYSES
from surveycells.estimation.items import Item
from surveycells.keys import conditions, design, file_options, inputs, printed, settings, tables, variables
from surveycells.keys.sampled_units import Units
from surveycells.keys.section import Section
from surveycells.keys.standard import Standard
from surveycells.pipeline.study import Config
from surveycells.pools.keys import Pool
from surveycells.release.model import Release, Simulation

INTRODUCTION = """\
# Keys

This page lists every key of a release file, a corrections file and `config.yaml`. [The release file](release-file.md)
explains them by example, and the [glossary](glossary.md) explains their words. A release that only
[serves a pool](pools.md) may leave out `dimensions`, `tables` and `items`.
`make reference-page` writes this page from the models that check the files.
"""
SECTIONS: dict[str, type[Section]] = {
    "Top level (and `extends` and `lists`)": Release,
    "`pool`": Pool,
    "`inputs`": inputs.Inputs,
    "Any input": inputs.Input,
    "`inputs.persons`, besides": inputs.PersonsInput,
    "An input of another name, besides": inputs.OtherInput,
    "`inputs.foods`, besides": inputs.FoodsInput,
    "An input's `layout`": file_options.Layout,
    "A column of a layout": file_options.Position,
    "A layout's `record_type`, besides": file_options.RecordType,
    "`synthetic`": inputs.Synthetic,
    "An entry of `variables`": variables.Variable,
    "An entry of a variable's `cases`": variables.Case,
    "`design`": design.Design,
    "`design.replicates`": design.Replicates,
    "A test in a condition": conditions.ColumnTest,
    "An entry of `tables`": tables.Table,
    "An entry of `items`": Item,
    "An entry of `standardize`": Standard,
    **{heading: section for analysis in ANALYSES for heading, section in analysis.documented.items()},
    "`reliability`": settings.Reliability,
    "`intervals`": settings.Intervals,
    "`findings`": settings.Findings,
    "An entry of `reference`": settings.Reference,
    "`report`": settings.Report,
    "`report.units`": Units,
    "An entry of `printed`": printed.Printed,
    "An entry of a printed table's `columns`": printed.PrintedColumn,
    "`simulation`": Simulation,
    "`archive`": settings.Archive,
    "An entry of a corrections file": inputs.Correction,
    "`config/config.yaml`, or `--config`": Config,
}


def page() -> str:
    lines = [INTRODUCTION]
    for heading, model in SECTIONS.items():
        inherited = model.__base__.model_fields if heading.endswith("besides") else {}
        lines += [f"## {heading}\n", "| key | default | meaning |", "|---|---|---|"]
        fields = {field.alias or name: field for name, field in model.model_fields.items() if name not in inherited}
        lines += [_row(key, fields[key]) for key in model.keys() if key in fields]  # noqa: SIM118
        lines.append("")
    return "\n".join(lines)


def _row(name: str, field: FieldInfo) -> str:
    plain = isinstance(field.default, str | int | float)
    default = "required" if field.is_required() else f"`{yaml.safe_dump(field.default).split()[0]}`" if plain else ""
    choices = ", ".join(f"`{choice}`" for choice in _choices(field.annotation))
    return f"| `{field.alias or name}` | {default} | {field.description}{f' One of {choices}.' if choices else ''} |"


def _choices(annotation: Any) -> Iterator[str]:
    for argument in get_args(annotation):
        yield from [argument] if get_origin(annotation) is Literal else _choices(argument)


if __name__ == "__main__":
    Path(sys.argv[1]).write_text(page(), "utf-8")
