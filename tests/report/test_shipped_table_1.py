"""The shipped "Table 1" and the manual's copy of it, against R survey on the raw files."""

import re

import advice
import pytest
from needs import blocks, nhanes_folder, read_nhanes, run_r
from studies import Study

from surveycells.release.settings import setting
from surveycells.report.from_results import table_from_results

IN_R = """
suppressPackageStartupMessages(library(survey))
all <- read.csv("persons.csv")
all$class <- cut(all$BMXBMI, c(18.5, 25, 30, Inf), right = FALSE)
all$school <- cut(all$DMDEDUC2, c(0, 2, 3, 4, 5))
design <- svydesign(~SDMVPSU, strata = ~SDMVSTRA, weights = ~WTMEC2YR, nest = TRUE, data = all)
adults <- subset(design, RIDAGEYR >= 20 & !is.na(class) & !RIDEXPRG %in% 1)
for (part in c(list(adults), lapply(levels(all$class), function(own) subset(adults, class == own)))) {
  cat(sprintf("%.1f", c(coef(svymean(~RIDAGEYR, part)), sqrt(coef(svyvar(~RIDAGEYR, part))))), "")
}
cat(svychisq(~school + class, adults)$p.value)
"""


@pytest.mark.slow
def test_it_agrees_with_r_survey(tmp_path):
    run = advice.run(Study.shipped(tmp_path, "nhanes-2017-2018-table-1", nhanes_folder("DEMO_J", "BMX_J")))
    release, named = run.release, setting(run.release, "printed_analyses")
    printed = release.printed_tables["table-1"]
    [panel] = table_from_results(release, {}, printed, run.sample, run.tables, named, {}).panels
    read_nhanes("DEMO_J").merge(read_nhanes("BMX_J"), how="left").to_csv(tmp_path / "persons.csv", index=False)
    *ages, p_value = run_r(IN_R, tmp_path, ["survey"]).split()

    rows = {row.label: row.entries for row in panel.rows}
    assert [entry.text for entry in rows["Age, years, mean (SD)"][:-1]] == ages
    assert rows["Education, %"][-1].values[0] == pytest.approx(float(p_value), rel=1e-5)
    in_manual = next(line for line in blocks("briefs.md", "text")[-1].splitlines() if line.startswith("Age"))
    assert re.findall(r"\d+\.\d\b", in_manual) == ages
