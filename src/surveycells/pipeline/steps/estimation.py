"""From the analysis file to the cells and their estimates."""

from collections.abc import Mapping

from surveycells.columnar import write_table
from surveycells.estimation import stored
from surveycells.estimation.cells import find_cells, level_masks
from surveycells.estimation.description import describe
from surveycells.estimation.diagnostics import cell_diagnostics
from surveycells.estimation.estimates import Estimator, block_totals
from surveycells.estimation.tabulation import Tabulation
from surveycells.keys.settings import Intervals, Reliability
from surveycells.keys.variables import Variable
from surveycells.pipeline.job import Job


def cells(job: Job, tabulation: Tabulation, variables: Mapping[str, Variable]) -> None:
    tabulation, sample = stored.open_sample(tabulation, job.input)
    masks = level_masks(tabulation, sample)
    found = find_cells(tabulation, sample, masks)
    stored.write_cells(job.output, found)
    write_table(job.output["cell_diagnostics"], cell_diagnostics(tabulation, sample, found))
    write_table(job.output["sample"], describe(tabulation, sample, masks, variables))


def psu_totals(job: Job, tabulation: Tabulation, items_with_powers: list[str]) -> None:
    tabulation, sample = stored.open_sample(tabulation, job.input)
    found = stored.read_cells(tabulation, job.input)
    stored.write_totals(job.output, tabulation, found, block_totals(tabulation, sample, found, items_with_powers))


def estimates(job: Job, tabulation: Tabulation, intervals: Intervals, reliability: Reliability) -> None:
    tabulation, sample = stored.open_sample(tabulation, job.input)
    found = stored.read_cells(tabulation, job.input)
    totals = stored.read_totals(job.input, tabulation, sample, found)
    write_table(job.output["estimates"], Estimator(tabulation, sample, intervals, reliability).estimates(found, totals))
