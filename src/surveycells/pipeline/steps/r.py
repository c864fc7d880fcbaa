"""The hand-over to R, and R's check of our figures."""

from surveycells.columnar import Columns, read_table, write_table
from surveycells.files import write_text
from surveycells.pipeline import stored
from surveycells.pipeline.orders import Order
from surveycells.r.crosscheck import crosscheck
from surveycells.r.rds import write_rds
from surveycells.r.script import survey_script


def r_files(order: Order) -> None:
    release, sample = stored.open_sample(order)
    persons_file, script_file = order.paths.outputs("r_files")
    persons = sample.persons
    write_rds(persons_file, persons.names, persons.length, persons.__getitem__, persons.about["labels"], compress=False)
    write_text(script_file, survey_script(order.release_id, release, persons))


def r_check(order: Order) -> None:
    release, sample = stored.open_sample(order)
    tables = {name: read_table(order.paths.table(name)) for name in ("estimates", "cell_diagnostics", "differences")}
    extracts = {name: Columns.of_parquet(order.paths.extract(name)) for name in release.inputs.given()}
    script = order.paths.outputs("r_files")[1]
    write_table(order.paths.table("r_check"), crosscheck(script, release, sample.persons, extracts, tables))
