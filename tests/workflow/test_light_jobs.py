"""Jobs that have little to do load little."""

import subprocess
import sys

import pytest
from dry_run import planned_jobs
from studies import Study

from surveycells.analyses import ANALYSES
from surveycells.columnar import write_table
from surveycells.results.empty import write_empty
from surveycells.results.frames import result_frame

_JOB = "import sys; from surveycells.pipeline import job; job.run(*sys.argv[1:]); print('pandas' in sys.modules)"


@pytest.mark.parametrize("table", [table for each in ANALYSES for table in each.tables], ids=lambda table: table.name)
def test_an_empty_table_has_the_same_bytes_with_and_without_pandas(tmp_path, table):
    write_empty(tmp_path / "without.parquet", table)
    write_table(tmp_path / "with.parquet", result_frame(table))
    assert (tmp_path / "without.parquet").read_bytes() == (tmp_path / "with.parquet").read_bytes()


def test_an_unused_analysis_imports_no_pandas(tmp_path, monkeypatch):
    study = Study.small(tmp_path)
    monkeypatch.chdir(tmp_path)
    [job] = planned_jobs({"releases": ["small"]}, {"results/small/differences.parquet"})
    assert subprocess.check_output([sys.executable, "-c", _JOB, *job], text=True).strip() == "False"
    assert study.table("differences").empty
