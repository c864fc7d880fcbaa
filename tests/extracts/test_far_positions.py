"""A fixed-width field past the end of every line is blank, however far past."""

import pytest

from surveycells.extracts.readers.opening import open_extract
from surveycells.keys.file_options import FileOptions


@pytest.mark.parametrize("far", [99, 2**31, 10**30])
def test_a_position_past_the_line(tmp_path, far):
    (tmp_path / "p.txt").write_text("123\n")
    layout = {"columns": {"rest": {"start": 2, "end": far}, "none": {"start": far, "end": far}}}
    [batch] = open_extract(tmp_path / "p.txt", FileOptions(layout=layout), {"rest": False, "none": False}).batches()
    assert batch.rest.tolist() == ["23"]
    assert batch.none.isna().all()
