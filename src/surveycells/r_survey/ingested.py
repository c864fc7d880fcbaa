"""Hands R the design as the release states it and its columns as they were ingested, for workflow/r/design.R."""

from collections.abc import Mapping
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from surveycells.columnar import Columns
from surveycells.extracts.codebook import Ingested, Persons
from surveycells.extracts.ingest import LEFT_OUT
from surveycells.extracts.lookups import key_holders
from surveycells.keys.codes import spelled
from surveycells.keys.design import Design
from surveycells.keys.inputs import input_name
from surveycells.keys.survey import Survey
from surveycells.pools.keys import RELEASE, Pool
from surveycells.r.rds import write_rds
from surveycells.r.syntax import Translator, logical, named_list, number, string, vector


def hand_over_design(
    folder: Path, surveys: Mapping[str, Survey], pool: Pool | None, extracts: Mapping[str, Ingested], r: Translator
) -> str:
    """Writes an .rds file for each input that has one row a person, and each of their lookups.

    Returns the R code that describes them.
    """
    described = []
    for name, survey in surveys.items():
        rows = r.persons[RELEASE].to_numpy() == name if pool else np.ones(r.persons.length, dtype=bool)
        own = {each: extracts[input_name(name, each)] for each in survey.inputs.given()}
        holders = {each: vector(map(string, by.values())) for each, by in _lookups(survey, own).items()}
        entries = {
            "name": string(name) if pool else "NULL",
            "factor": number(pool.releases[name] if pool else 1),
            "files": named_list(_written(folder, name, survey, own, r.persons, rows)),
            "lookups": named_list(holders),
            "id_columns": vector(string(r.name(column)) for column in survey.inputs.persons.id),
            "stated": _stated(survey.design, r),
        }
        described.append(named_list(entries))
    return f"pooled <- list({', '.join(described)})\nsame_psus <- {logical(bool(pool and pool.same_psus))}"


def _lookups(survey: Survey, extracts: Mapping[str, Ingested]) -> dict[str, dict[str, str]]:
    """Those of the persons, in the order of joining, with the input that has each column that they are joined by."""
    inputs = survey.inputs
    bases = [name for name in inputs.given() if name not in inputs.lookups() and inputs.is_of_persons(name)]
    return {name: key_holders(inputs, name, extracts) for base in bases for name in inputs.lookups_of(base)}


def _written(
    folder: Path, release: str, survey: Survey, extracts: Mapping[str, Ingested], persons: Persons, rows: np.ndarray
) -> dict[str, str]:
    roles, inputs, lookups = _columns_by_role(survey), survey.inputs, _lookups(survey, extracts)
    names = [name for name in inputs.given() if inputs.is_of_persons(name) and name not in lookups]
    held = {name: {role: column for role, column in roles.items() if column in extracts[name]} for name in names}
    for name, holders in lookups.items():
        held[name] = {
            role: column for role, column in roles.items() if column in extracts[name] and not role.startswith("id")
        }
        for position, (theirs, own) in enumerate(inputs.lookups()[name].by.items(), 1):
            held[name][f"key{position}"] = own
            held[holders[theirs]][f"key{position}.{name}"] = theirs
    sources: dict[str, tuple[Columns, np.ndarray]] = {
        name: (extracts[name], extracts[name][LEFT_OUT].to_numpy() == 0) for name in held
    }
    # A design column that is a variable was never ingested, so R has to take ours.
    sources["_made"] = persons, rows
    held["_made"] = {
        role: column for role, column in roles.items() if role.startswith("id") or spelled(column, survey.variables)
    }
    for name, (columns, kept) in sources.items():
        write_rds(
            folder / f"{input_name(release, name)}.rds",
            list(held[name]),
            int(kept.sum()),
            partial(_values, columns, held[name], kept),
            compress=False,
        )
    return {name: string(input_name(release, name)) for name in sources}


def _columns_by_role(survey: Survey) -> dict[str, str]:
    design = survey.design
    return {
        **{f"id{position}": column for position, column in enumerate(survey.inputs.persons.id, 1)},
        **{role: column for role in ("stratum", "psu", "weight", "fpc") if (column := getattr(design, role))},
        **{f"replicate{at}": name for at, name in enumerate(design.replicates.names if design.replicates else [], 1)},
    }


def _values(extract: Columns, roles: Mapping[str, str], kept: np.ndarray, role: str) -> pd.Series:
    """Integers go as text, as R's have only 32 bits."""
    values = extract[roles[role]][kept]
    return values if values.dtype == np.float64 else values.astype("str")


def _stated(design: Design, r: Translator) -> str:
    if replicates := design.replicates:
        return named_list(
            {
                "method": string(replicates.method),
                "count": str(len(replicates.names)),
                "factors": logical(bool(replicates.factors)),
                "rho": "NULL" if replicates.rho is None else number(replicates.rho),
                "multipliers": vector(map(number, replicates.multipliers or [1])),
                "df": str(replicates.df or "NULL"),
                "mse": logical(replicates.mse),
            }
        )
    pairs = [
        "list(from = {}, to = {})".format(*(r.values(design.stratum or "", [code]) for code in pair))
        for pair in design.collapse.items()
    ]
    return named_list({"lonely_psu": string(design.lonely_psu), "collapse": f"list({', '.join(pairs)})"})
