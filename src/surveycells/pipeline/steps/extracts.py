"""From raw files to the analysis file."""

from dataclasses import asdict
from functools import partial

import pandas as pd

from surveycells.columnar import Columns, read_table, write_batches, write_table
from surveycells.doubts import Doubt, gathered_doubts, voice
from surveycells.errors import Problems
from surveycells.extracts.corrections import log_table
from surveycells.extracts.ingest import Ingestion
from surveycells.extracts.readers.opening import open_extract
from surveycells.extracts.synthetic import synthetic_extracts
from surveycells.files import write_text
from surveycells.pipeline.orders import Order
from surveycells.release.columns import Reading
from surveycells.review.data import reviewed_file


def synthesize(order: Order) -> None:
    for name, frame in synthetic_extracts(order.settings["synthetic"]["seed"]).items():
        write_text(order.paths.raw(name), frame.to_csv(index=False, lineterminator="\n"))


def ingest(order: Order) -> None:
    reading, problems = Reading.model_validate(order.params["reading"]), Problems()
    path = order.file(reading.name) if order.files else order.paths.raw(reading.name)
    with gathered_doubts() as doubts:
        ingestion = Ingestion(reading, partial(open_extract, path, reading.spec), problems)
        write_batches(order.paths.extract(reading.name), problems.raised_after(ingestion.batches()), ingestion.about)
    write_table(order.paths.changes(reading.name), ingestion.log, {"doubts": [asdict(each) for each in doubts]})


def persons(order: Order) -> None:
    release, paths, problems = order.release(), order.paths, Problems()
    extracts = {name: Columns.of_parquet(paths.extract(name)) for name in release.inputs.given()}
    with problems.gathered(), gathered_doubts() as doubts:
        joined = reviewed_file(release, extracts, problems)
    problems.raise_any()
    earlier = [Doubt(**each) for name in extracts for each in Columns.of_parquet(paths.changes(name)).about["doubts"]]
    joined.about["doubts"] = [asdict(each) for each in voice([*earlier, *doubts], release)]
    write_table(paths.table("persons"), joined.frame, joined.about)

    log = pd.concat([read_table(paths.changes(name)) for name in extracts], ignore_index=True)
    causes = log.drop_duplicates("entry").set_index("entry")[["date", "reason"]].to_dict("index")
    with_person = [{**record, "action": "drop", **causes[record["entry"]]} for record in joined.dropped_with_person]
    log = pd.concat([log, log_table(with_person)]).sort_values("entry", kind="stable")
    write_table(paths.table("corrections"), log)
