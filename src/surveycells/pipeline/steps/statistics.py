"""From the analysis file to the result tables."""

from surveycells.analysis import by_release, stored
from surveycells.analysis import differences as between
from surveycells.analysis import estimates as estimation
from surveycells.analysis.cells import find_cells, level_masks
from surveycells.analysis.description import describe
from surveycells.analysis.diagnostics import cell_diagnostics
from surveycells.analysis.icc import icc_table
from surveycells.analysis.own_simulation import own_coverage
from surveycells.analysis.results import result_table
from surveycells.analysis.simulation import coverage, icc_coverage
from surveycells.analysis.usual_intake import usual_tables
from surveycells.columnar import read_table, write_table
from surveycells.pipeline.job import Job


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
