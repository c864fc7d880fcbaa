# yaml-language-server: $schema=../release.schema.json
# Usual intakes of two foods and of added sugars. docs/usual-intake.md says where USDA keeps its two files.
title: Usual intakes of fruit, whole grains and added sugars in the United States, NHANES 2017-2018
date: 2026-12-20
strict: true

inputs:
  persons:
    path: DEMO_J.*
    id: [SEQN]
    url: https://wwwn.cdc.gov/Nchs/Data/Nhanes/Public/2017/DataFiles/DEMO_J.xpt
  totals:
    path: DR1TOT_J.*
    url: https://wwwn.cdc.gov/Nchs/Data/Nhanes/Public/2017/DataFiles/DR1TOT_J.xpt
  day2:
    path: DR2TOT_J.*
    where: {DR2DRSTZ: [1]}   # a reliable recall
    url: https://wwwn.cdc.gov/Nchs/Data/Nhanes/Public/2017/DataFiles/DR2TOT_J.xpt
  patterns1: {path: fped_dr1tot_1718.*}
  patterns2: {path: fped_dr2tot_1718.*}

variables:
  weekend1: {when: {DR1DAY: [1, 6, 7]}}   # Sunday, Friday and Saturday
  weekend2: {when: {DR2DAY: [1, 6, 7]}}

design: {stratum: SDMVSTRA, psu: SDMVPSU, weight: WTDRD1}

population: {DR1DRSTZ: [1], RIDAGEYR: {from: 2}}

reliability: {vif: 2.57}

dimensions:
  all: {2 and over: {}}
  life stage:   # each has a model of its own
    Children, 2-19: {RIDAGEYR: {to: 19}}
    Adults, 20 and over: {RIDAGEYR: {from: 20}}
  sex:
    Males: {RIAGENDR: [1]}
    Females: {RIAGENDR: [2]}
  age:
    2-5: {RIDAGEYR: {to: 5}}
    6-11: {RIDAGEYR: {from: 6, to: 11}}
    12-19: {RIDAGEYR: {from: 12, to: 19}}
    20-39: {RIDAGEYR: {from: 20, to: 39}}
    40-59: {RIDAGEYR: {from: 40, to: 59}}
    60 and over: {RIDAGEYR: {from: 60}}

tables:
  All: [all]
  Sex: [sex]
  Age: [age]

items:
  DR1T_F_TOTAL: {label: Fruit on day one, unit: cup eq., digits: 2}
  DR1T_G_WHOLE: {label: Whole grains on day one, unit: oz. eq., digits: 2}
  DR1T_ADD_SUGARS: {label: Added sugars on day one, unit: tsp. eq., digits: 1}

usual_intake:
  fruit:
    <<: &model {weekend: [weekend1, weekend2], fit_by: life stage, covariates: [age, sex], percentiles: [10, 50, 90]}
    label: Fruit
    unit: cup eq.
    digits: 2
    days: [DR1T_F_TOTAL, DR2T_F_TOTAL]
    model: two-part
  whole grains:
    <<: *model
    label: Whole grains
    unit: oz. eq.
    digits: 2
    days: [DR1T_G_WHOLE, DR2T_G_WHOLE]
    model: two-part
  added sugars:
    <<: *model
    label: Added sugars
    unit: "% of energy"
    digits: 1
    days: [DR1T_ADD_SUGARS, DR2T_ADD_SUGARS]
    per: [DR1TKCAL, DR2TKCAL]
    scale: 1680   # FPED's teaspoon is 4.2 g, a gram has 4 kcal, and the figure is a percentage
    above: {10% of energy: 10}

accept:
  usual_intake.added sugars: unlike-days   # people report less sugar by telephone on day two, which the model allows for

differences:
  By sex: {across: sex, tables: Sex, against: Males, items: [fruit, whole grains, added sugars]}

printed:
  foods:
    number: 1
    title: Usual daily intakes of fruit and of whole grains, by sex and age in years
    columns: [fruit, whole grains]
    page: landscape
    letters: By sex
  sugars:
    number: 2
    title: Usual share of energy from added sugars, by sex and age in years
    columns: ["added sugars: mean", {head: Usually over 10% of energy, items: "added sugars: above 10% of energy"}]
    show: [n, estimate, se, interval]
    letters: By sex

report:
  source: NHANES (CDC/NCHS and USDA), public-use files, both days; USDA's food-pattern equivalents for each person and day.
