# yaml-language-server: $schema=../release.schema.json
# Both cycles as one sample. Each keeps its own files, design and corrections, which its own release file gives.
extends: [shared/nhanes.yaml, shared/food-groups.yaml, shared/usda-nutrients.yaml]

title: Nutrient and food intakes in the United States, NHANES 2015-2018
date: 2026-12-18

pool:
  releases: [nhanes-2015-2016-two-days, nhanes-2017-2018-two-days]
  times: {nhanes-2015-2016-two-days: 2016, nhanes-2017-2018-two-days: 2018}   # each cycle's midpoint
design: null

report:
  cell: Males and females 2 and over   # of both cycles

dimensions:
  cycle:
    2015-2016: {RELEASE: [nhanes-2015-2016-two-days]}
    2017-2018: {RELEASE: [nhanes-2017-2018-two-days]}
  adult age:   # the bands of the Dietary Reference Intakes
    19-30: {RIDAGEYR: {from: 19, to: 30}}
    31-50: {RIDAGEYR: {from: 31, to: 50}}
    51-70: {RIDAGEYR: {from: 51, to: 70}}
    71 and over: {RIDAGEYR: {from: 71}}

tables:
  Cycle: {dimensions: [cycle, broad age], items: &followed [DR1TKCAL, DR1TSUGR, sodium_density, had_caffeine]}
  Adults: {dimensions: [sex, adult age], items: [DR1TMAGN, DR1TVB1, DR1TCALC, DR1TPOTA]}

differences:
  Adults, from one cycle to the next:
    cells: [2017-2018 20 and over, 2015-2016 20 and over]
    items: *followed

trends:
  Change between the cycles: {items: *followed, tables: [Both sexes]}

variables:
  weekend1: {when: {DR1DAY: [1, 6, 7]}, label: first day is Friday to Sunday}
  weekend2: {when: {DR2DAY: [1, 6, 7]}, label: second day is Friday to Sunday}
  magnesium_ear:
    cases:
      - {when: {RIAGENDR: [1], RIDAGEYR: {from: 19, to: 30}}, then: 330}
      - {when: {RIAGENDR: [1], RIDAGEYR: {from: 31}}, then: 350}
      - {when: {RIAGENDR: [2], RIDAGEYR: {from: 19, to: 30}}, then: 255}
      - {when: {RIAGENDR: [2], RIDAGEYR: {from: 31}}, then: 265}
  thiamin_ear:
    cases:
      - {when: {RIAGENDR: [1], RIDAGEYR: {from: 19}}, then: 1.0}
      - {when: {RIAGENDR: [2], RIDAGEYR: {from: 19}}, then: 0.9}

usual_intake:
  magnesium:
    <<: &adults {weekend: [weekend1, weekend2], fit_by: [sex], covariates: [adult age], tables: [Adults]}
    days: [DR1TMAGN, DR2TMAGN]
    label: Magnesium
    unit: mg
    below: {EAR: magnesium_ear}
    source: &ear "Estimated Average Requirements (EAR), from the summary table of Institute of Medicine (2000), Dietary
      Reference Intakes: Applications in Dietary Assessment, doi 10.17226/9956. Pregnant and lactating women are held against
      those of other women, and supplements are not counted."
  thiamin: {<<: *adults, days: [DR1TVB1, DR2TVB1], label: Thiamin, unit: mg, below: {EAR: thiamin_ear}, source: *ear}
  calcium: {<<: *adults, days: [DR1TCALC, DR2TCALC], label: Calcium, unit: mg}
  potassium: {<<: *adults, days: [DR1TPOTA, DR2TPOTA], label: Potassium, unit: mg}
