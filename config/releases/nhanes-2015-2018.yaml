# Both cycles as one sample. Each keeps its own files, design and corrections, which its own release file gives.
extends: [shared/nhanes.yaml, shared/food-groups.yaml]

title: Nutrient and food intakes in the United States, NHANES 2015-2018
date: 2026-12-18

pool:
  releases: [nhanes-2015-2016, nhanes-2017-2018]
  times: {nhanes-2015-2016: 2016, nhanes-2017-2018: 2018}   # each cycle's midpoint
design: null

dimensions:
  cycle:
    2015-2016: {RELEASE: [nhanes-2015-2016]}
    2017-2018: {RELEASE: [nhanes-2017-2018]}

tables:
  Cycle: {dimensions: [cycle, broad age], items: &followed [DR1TKCAL, DR1TSUGR, sodium_density, had_caffeine]}

differences:
  Adults, from one cycle to the next:
    cells: [2017-2018 20 and over, 2015-2016 20 and over]
    items: *followed

trends:
  Change between the cycles: {items: *followed, tables: [Both sexes]}
