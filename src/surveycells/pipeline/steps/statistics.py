"""From the analysis file to the result tables."""

from surveycells.analyses.coverage.made_up_values import coverage, icc_coverage
from surveycells.analyses.coverage.own_values import own_coverage
from surveycells.analyses.differences import computation as between
from surveycells.analyses.icc.computation import icc_table
from surveycells.analyses.usual_intake.computation import usual_tables
from surveycells.columnar import read_table, write_table
from surveycells.estimation import estimates as estimation
from surveycells.estimation import stored
from surveycells.estimation.cells import find_cells, level_masks
from surveycells.estimation.description import describe
from surveycells.estimation.diagnostics import cell_diagnostics
from surveycells.pipeline.job import Job
from surveycells.pools import by_release
from surveycells.results.frames import result_table


def cells(job: Job) -> None:
    release, sample = stored.open_sample(job.release, job.input)
    masks = level_masks(release, sample)
    found = find_cells(release, sample, masks)
    stored.write_cells(job.output, found)
    write_table(job.output["cell_diagnostics"], cell_diagnostics(release, sample, found))
    write_table(job.output["pooling"], by_release.pooling_table(release, sample))
    write_table(job.output["sample"], describe(release, sample, masks))


def psu_totals(job: Job) -> None:
    release, sample, found = stored.open_cells(job.release, job.input)
    stored.write_totals(job.output, release, found, estimation.block_totals(release, sample, found))


def estimates(job: Job) -> None:
    release, sample, found = stored.open_cells(job.release, job.input)
    totals = stored.read_totals(job.input, release, sample, found)
    write_table(job.output["estimates"], estimation.estimates(release, sample, found, totals))


def icc(job: Job) -> None:
    write_table(job.output["icc"], icc_table(*stored.open_cells(job.release, job.input)))


def usual_intake(job: Job) -> None:
    for name, table in usual_tables(*stored.open_sample(job.release, job.input)).items():
        write_table(job.output[name], table)


def differences(job: Job) -> None:
    if "persons" not in job.input:
        for name in ("differences", "trends"):
            write_table(job.output[name], result_table(name, []))
        return
    release, sample, cells = stored.open_cells(job.release, job.input)
    others = dict(zip(job.release.compared_releases, map(read_table, job.input["compared"]), strict=True))
    found = between.differences(release, sample, cells, read_table(job.input["estimates"]), others)
    write_table(job.output["differences"], found)
    write_table(job.output["trends"], by_release.trends(release, sample))


def simulate(job: Job) -> None:
    release, sample, found = stored.open_cells(job.release, job.input)
    write_table(job.output["coverage"], coverage(release, sample, found))
    write_table(job.output["own_coverage"], own_coverage(release, sample, found))
    write_table(job.output["icc_coverage"], icc_coverage(release, sample))
