"""Hands R the design as the release states it and its columns as they were ingested, for workflow/r/design.R."""

from collections.abc import Mapping
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from surveycells.columnar import Columns, spelled
from surveycells.extracts.ingest import LEFT_OUT
from surveycells.r.rds import write_rds
from surveycells.r.syntax import Translator, logical, named_list, number, string, vector
from surveycells.release.design import Design
from surveycells.release.model import Release


def hand_over_design(folder: Path, release: Release, extracts: Mapping[str, Columns], r: Translator) -> str:
    """Writes an .rds file for each input that has one row a person. Returns the R code that describes them."""
    inputs = [name for name, spec in release.inputs.given().items() if not spec.has_records]
    roles = _columns_by_role(release)
    # A design column that is a variable was never ingested, so R has to take ours.
    made = {role: name for role, name in roles.items() if role.startswith("id") or spelled(name, release.variables)}
    write_rds(folder / "_made.rds", list(made), r.persons.length, lambda role: r.persons[made[role]], compress=False)
    for name in inputs:
        extract = extracts[name]
        kept = extract[LEFT_OUT].to_numpy() == 0
        held = [role for role, column in roles.items() if column in extract]
        write_rds(folder / f"{name}.rds", held, int(kept.sum()), partial(_values, extract, roles, kept), compress=False)
    ids = vector(string(r.name(column)) for column in release.inputs.persons.id)
    files = vector(map(string, [*inputs, "_made"]))
    return f"inputs <- {files}\nid_columns <- {ids}\nstated <- {_stated(release.design, r)}"


def _columns_by_role(release: Release) -> dict[str, str]:
    design = release.design
    return {
        **{f"id{position}": column for position, column in enumerate(release.inputs.persons.id, 1)},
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
                "mse": logical(replicates.mse),
            }
        )
    pairs = [
        "list(from = {}, to = {})".format(*(r.values(design.stratum or "", [code]) for code in pair))
        for pair in design.collapse.items()
    ]
    return named_list({"lonely_psu": string(design.lonely_psu), "collapse": f"list({', '.join(pairs)})"})
