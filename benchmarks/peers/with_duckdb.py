"""The Parquet cache and the conditional sums of the study in the working folder, by DuckDB."""

from pathlib import Path

import duckdb
import yaml

release = yaml.safe_load(Path("config/releases/r.yaml").read_text())
sums = []  # with CASE, as DuckDB takes longer over as many FILTER clauses
for name, variable in release["variables"].items():
    [(column, codes)] = variable["where"].items()
    sums.append(f"sum(CASE WHEN {column} IN ({', '.join(map(str, codes))}) THEN {variable['sum']} END) AS {name}")
zero_without_rows = [f"coalesce({name}, 0) AS {name}" for name in release["variables"]]

Path("duckdb").mkdir(exist_ok=True)
for name in ("persons", "foods"):
    duckdb.sql(f"COPY (FROM read_csv('data/{name}.csv')) TO 'duckdb/{name}.parquet'")
duckdb.sql(f"""
    COPY (
        SELECT persons.*, {", ".join(zero_without_rows)}
        FROM 'duckdb/persons.parquet' AS persons
        LEFT JOIN (SELECT id, {", ".join(sums)} FROM 'duckdb/foods.parquet' GROUP BY id) USING (id)
    ) TO 'duckdb/analysis.parquet'
""")
