# yaml-language-server: $schema=../release.schema.json
# From food codes and grams alone. docs/foods.md explains it, and says where USDA keeps its two tables.
extends: [shared/food-patterns.yaml, shared/hei-2020.yaml]

title: Food patterns, food sources and diet quality in the United States, NHANES 2017-2018
date: 2026-12-20
strict: true

inputs:
  persons:
    path: DEMO_J.*
    id: [SEQN]
    url: https://wwwn.cdc.gov/Nchs/Data/Nhanes/Public/2017/DataFiles/DEMO_J.xpt
  totals:
    path: DR1TOT_J.*
    where: {DR1DRSTZ: [1]}   # a reliable recall. Anybody else has no intake, and not one of zero
    url: https://wwwn.cdc.gov/Nchs/Data/Nhanes/Public/2017/DataFiles/DR1TOT_J.xpt
  foods:
    path: DR1IFF_J.*
    url: https://wwwn.cdc.gov/Nchs/Data/Nhanes/Public/2017/DataFiles/DR1IFF_J.xpt
  patterns: {path: FPED_1718.*, sheet: FPED_1718, joins: foods, by: {DR1IFDCD: FOODCODE}}
  nutrients: {path: FNDDS_1718_nutrients.*, header_row: 2, joins: foods, by: {DR1IFDCD: Food code}}

lists:
  nutrient:
    ENERGY: {column: Energy (kcal)}
    SODIUM: {column: Sodium (mg)}
    SAT_FAT: {column: "Fatty acids, total saturated (g)"}
    MONO_FAT: {column: "Fatty acids, total monounsaturated (g)"}
    POLY_FAT: {column: "Fatty acids, total polyunsaturated (g)"}

variables:
  <nutrient>: {from: foods, sum: {formula: "DR1IGRMS / 100 * `<nutrient.column>`"}}

design: {stratum: SDMVSTRA, psu: SDMVPSU, weight: WTDRD1}

population: {DR1DRSTZ: [1], RIDAGEYR: {from: 2}}

intervals: {method: skew}
reliability: {vif: 2.57}

dimensions:
  age:
    2 and over: {RIDAGEYR: {from: 2}}
    2-17: {RIDAGEYR: {from: 2, to: 17}}
    2-5: {RIDAGEYR: {from: 2, to: 5}}
    6-11: {RIDAGEYR: {from: 6, to: 11}}
    12-17: {RIDAGEYR: {from: 12, to: 17}}
    18-59: {RIDAGEYR: {from: 18, to: 59}}
    60 and over: {RIDAGEYR: {from: 60}}
  broad age:
    2 and over: {RIDAGEYR: {from: 2}}
    2-17: {RIDAGEYR: {from: 2, to: 17}}
    18 and over: {RIDAGEYR: {from: 18}}

tables:
  Age: {dimensions: age, without: [sodium from, sugars from]}
  Sources: {dimensions: broad age, items: [sodium from, sugars from]}

items:
  <pattern>: {unit: <pattern.unit>, digits: 2}
  sodium from:
    label: Sodium
    sources: {formula: "DR1IGRMS / 100 * `Sodium (mg)`"}
    from: foods
    by: WWEIA Category description
  sugars from:
    label: Added sugars
    sources: {formula: "DR1IGRMS / 100 * `ADD_SUGARS (tsp. eq.)`"}
    from: foods
    by: WWEIA Category description

printed:
  patterns:
    number: 1
    title: Mean daily intakes of food-pattern components, by age in years
    rows: ["F_*", "V_*", "G_*", "PF_*", "D_*", OILS, SOLID_FATS, ADD_SUGARS, A_DRINKS]
    stub_head: Component
    page: landscape
  sodium:
    number: 2
    title: The top ten food categories as sources of sodium, by age in years
    rows: sodium from
    rank_by: 2 and over
    top: 10
    stub_head: Food category
  sugars:
    number: 3
    title: The top ten food categories as sources of added sugars, by age in years
    rows: sugars from
    rank_by: 2 and over
    top: 10
    stub_head: Food category
  hei:
    number: 4
    title: Scores of the Healthy Eating Index, by age in years
    rows: [hei_total, {head: Components, items: [hei_<component>]}]
    stub_head: Score
    page: landscape

report:
  source: NHANES (CDC/NCHS and USDA), public-use files, day 1; USDA's FNDDS and FPED for 2017-2018.
  headline: [hei_total, F_TOTAL, V_TOTAL, G_WHOLE, D_TOTAL, ADD_SUGARS]
  notes:
    - Intakes are from one 24-hour recall, for persons of 2 and over with a reliable recall.
    - HEI scores are those of each group's mean intakes, and not the mean of its members' scores.
