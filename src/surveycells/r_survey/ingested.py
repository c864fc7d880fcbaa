"""Hands R the design as the release states it and its columns as they were ingested, for workflow/r/design.R."""

from collections.abc import Mapping
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from surveycells.columnar import Columns, spelled
from surveycells.extracts.ingest import LEFT_OUT
from surveycells.keys.design import Design
from surveycells.pools.keys import RELEASE
from surveycells.r.rds import write_rds
from surveycells.r.syntax import Translator, logical, named_list, number, string, vector
from surveycells.release.model import Release
from surveycells.release.pooled import SEPARATOR


def hand_over_design(folder: Path, release: Release, extracts: Mapping[str, Columns], r: Translator) -> str:
    """Writes an .rds file for each input that has one row a person. Returns the R code that describes them."""
    pool, described = release.pool, []
    for prefix, part in release.parts().items():
        name = prefix.removesuffix(SEPARATOR)
        rows = r.persons[RELEASE].to_numpy() == name if pool else np.ones(r.persons.length, dtype=bool)
        entries = {
            "name": string(name) if pool else "NULL",
            "factor": number(pool.releases[name] if pool else 1),
            "files": named_list(_written(folder, prefix, part, extracts, r.persons, rows)),
            "id_columns": vector(string(r.name(column)) for column in part.inputs.persons.id),
            "stated": _stated(part.design, r),
        }
        described.append(named_list(entries))
    return f"pooled <- list({', '.join(described)})\nsame_psus <- {logical(bool(pool and pool.same_psus))}"


def _written(
    folder: Path, prefix: str, part: Release, extracts: Mapping[str, Columns], persons: Columns, rows: np.ndarray
) -> dict[str, str]:
    roles, sources = _columns_by_role(part), {}
    for name in (name for name, spec in part.inputs.given().items() if not spec.has_records):
        extract = extracts[prefix + name]
        sources[name] = extract, extract[LEFT_OUT].to_numpy() == 0, [role for role in roles if roles[role] in extract]
    # A design column that is a variable was never ingested, so R has to take ours.
    sources["_made"] = (
        persons,
        rows,
        [role for role in roles if role.startswith("id") or spelled(roles[role], part.variables)],
    )
    for name, (columns, kept, held) in sources.items():
        write_rds(
            folder / f"{prefix}{name}.rds",
            held,
            int(kept.sum()),
            partial(_values, columns, roles, kept),
            compress=False,
        )
    return {name: string(prefix + name) for name in sources}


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
