import pytest
from studies import Study

from surveycells.audit.bundle import Bundle


@pytest.mark.slow
def test_kotts_interval_covers_94_percent_on_normal_intakes(tmp_path):
    study = Study.shipped(tmp_path, "csfii-1985-synthetic")
    study.write(study.release_file, study.release_file.read_text() + "simulation: {items: []}")
    study.build("page_and_workbook", ["simulate"])
    coverage = (
        study.table("coverage").query("effective_df >= 5").set_index(["intake", "method", "adjusted"]).sort_index()
    )
    kott = coverage.loc["normal", "t, effective df", True]
    assert len(kott) > 80
    assert 0.94 <= kott.coverage.min() <= kott.coverage.median() <= 0.96
    assert coverage.loc["normal", "z", False].coverage.min() < 0.9
    for intake in ("skewed", "mostly zero"):
        log, plain = (coverage.loc[intake, method, True].coverage.median() for method in ("log", "t, effective df"))
        assert coverage.loc[intake, "skew", True].coverage.median() > log > plain
    jackknife = study.table("icc_coverage").query("method == 'jackknife'")
    assert jackknife.coverage.tolist() == pytest.approx([0.95] * 4, abs=0.025)
    assert Bundle(study.reports).has("coverage")
    assert "Do the intervals hold?" in (study.reports / "report.html").read_text()
