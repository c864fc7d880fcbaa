import io

import pandas as pd
import pytest
from needs import run_r
from samples import uneven
from studies import Study


def two_years(folder, earlier_persons):
    study = Study.small(folder, differences={"Change": {"release": "earlier", "items": ["y"]}})
    study.write("data/earlier.csv", earlier_persons.to_csv(index=False))
    Study(folder, "earlier").describe(inputs={"persons": {"path": "earlier.csv", "id": "id"}})
    study.write("config/config.yaml", "releases: [small]")
    return study


@pytest.mark.slow
def test_welch_and_satterthwaite_on_the_adjusted_variances(tmp_path):
    study = two_years(tmp_path, uneven(1))
    study.build("page_and_workbook")
    for name in ("small", "earlier"):
        pd.read_parquet(study / f"results/{name}/estimates.parquet").to_csv(study / f"{name}.csv")
    expected = run_r(
        """a <- read.csv("small.csv"); b <- read.csv("earlier.csv"); u <- a$se_adjusted^2; v <- b$se_adjusted^2
        estimate <- a$estimate - b$estimate; df <- (u + v)^2 / (u^2 / a$effective_df + v^2 / b$effective_df)
        write.csv(data.frame(estimate, se = sqrt(a$se^2 + b$se^2), df, ci_low = estimate - qt(0.975, df) * sqrt(u + v),
                             p_value = 2 * pt(-abs(estimate) / sqrt(u + v), df)), row.names = FALSE)""",
        tmp_path,
    )
    expected = pd.read_csv(io.StringIO(expected))
    assert study.table("differences")[expected.columns].to_numpy() == pytest.approx(expected.to_numpy(), rel=1e-9)
    assert "Milk (g) in the two releases" in (study.reports / "report.html").read_text()


def test_the_same_sample_is_refused(tmp_path):
    assert "not independent" in two_years(tmp_path, uneven()).snakemake("--dry-run", succeeds=False)
