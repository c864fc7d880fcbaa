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


def estimates(
    job: Job, tabulation: Tabulation, variables: Mapping[str, Variable], intervals: Intervals, reliability: Reliability
) -> None:
    tabulation, sample = stored.open_sample(tabulation, job.input)
    masks = level_masks(tabulation, sample)
    cells = find_cells(tabulation, sample, masks)
    stored.write_cells(job.output, cells)
    write_table(job.output["cell_diagnostics"], cell_diagnostics(tabulation, sample, cells))
    write_table(job.output["sample"], describe(tabulation, sample, masks, variables))

    totals = block_totals(tabulation, sample, cells, tabulation.items_with_powers(intervals))
    stored.write_totals(job.output, tabulation, cells, totals)
    write_table(job.output["estimates"], Estimator(tabulation, sample, intervals, reliability).estimates(cells, totals))
