"""python with_surveycells.py PERSONS.parquet OUT.csv. Prints the seconds of estimation, and of one NumPy sum."""

import sys
import timeit
from functools import partial

import numpy as np
import pandas as pd

from benchmarks import work
from surveycells.errors import Problems
from surveycells.estimation.cells import find_cells, level_masks
from surveycells.estimation.estimates import Estimator
from surveycells.estimation.sample import Sample
from surveycells.extracts.analysis_file import analysis_file
from surveycells.extracts.ingest import Ingestion
from surveycells.extracts.readers.typed import frame_extract
from surveycells.release.model import Release
from surveycells.release.surveys import surveys_of

release, problems = Release.model_validate(work.release()), Problems()
survey = surveys_of(release)[""]
opener = partial(frame_extract, pd.read_parquet(sys.argv[1]), "persons")
extract = Ingestion(survey.reading("persons"), opener, problems).in_memory()
joined = analysis_file(survey, {"persons": extract}, problems)
problems.raise_any()


def estimate() -> pd.DataFrame:
    sample = Sample(joined.persons, release.design)
    cells = find_cells(release, sample, level_masks(release, sample))
    return Estimator(release, sample, release.intervals, release.reliability).estimates(cells)


estimate()[["cell", "item", "estimate", "se"]].to_csv(sys.argv[2], index=False)
seconds = min(timeit.repeat(estimate, number=1, repeat=5))
matrix = np.ascontiguousarray(joined.frame[work.ITEMS].to_numpy().T)
print(seconds, min(timeit.repeat(matrix.sum, number=1, repeat=5)))
