# yaml-language-server: $schema=../release.schema.json
# A journal's "Table 1". docs/briefs.md explains it.
title: Characteristics of adults by body mass index, United States, 2017-2018
date: 2026-12-20
strict: true

inputs:
  persons:
    path: DEMO_J.*
    id: [SEQN]
    missing_codes: {DMDEDUC2: [7, 9]}
    url: https://wwwn.cdc.gov/Nchs/Data/Nhanes/Public/2017/DataFiles/DEMO_J.xpt
  body:
    path: BMX_J.*
    url: https://wwwn.cdc.gov/Nchs/Data/Nhanes/Public/2017/DataFiles/BMX_J.xpt

design: {stratum: SDMVSTRA, psu: SDMVPSU, weight: WTMEC2YR}

population: {RIDAGEYR: {from: 20}, BMXBMI: {from: 18.5}, RIDEXPRG: {not: [1]}}

dimensions:
  all: {All: {}}
  BMI class:
    Normal weight: {BMXBMI: {below: 25}}
    Overweight: {BMXBMI: {from: 25, below: 30}}
    Obesity: {BMXBMI: {from: 30}}
  race:
    Non-Hispanic White: {RIDRETH3: [3]}
    Non-Hispanic Black: {RIDRETH3: [4]}
    Non-Hispanic Asian: {RIDRETH3: [6]}
    Hispanic: {RIDRETH3: [1, 2]}
    Other or several: {RIDRETH3: [7]}
  education:
    Less than high school: {DMDEDUC2: [1, 2]}
    High school: {DMDEDUC2: [3]}
    Some college: {DMDEDUC2: [4]}
    College graduate: {DMDEDUC2: [5]}

tables:
  All: [all]
  BMI: [BMI class]

items:
  age: {label: Age, unit: years, mean: RIDAGEYR, digits: 1}
  age_sd: {label: SD of age, unit: years, sd: RIDAGEYR, digits: 1}
  women: {label: Women, share: {RIAGENDR: [2]}}
  race: {label: Race and Hispanic origin, shares: race}
  education: {label: Education, shares: education}
  poor: {label: Family income below the poverty guideline, share: {INDFMPIR: {below: 1}}}
  waist: {label: Waist circumference, unit: cm, mean: BMXWAIST, digits: 1}
  waist_sd: {label: SD of waist circumference, unit: cm, sd: BMXWAIST, digits: 1}
  adults: {label: Population, count: {RIDAGEYR: {from: 20}}, scale: 0.000001, unit: millions, digits: 1}

tests:
  By BMI: {across: BMI class, tables: [BMI], items: [age, women, race, education, poor, waist]}

printed:
  table-1:
    number: 1
    title: Characteristics of adults aged 20 and over, by class of body mass index
    tables: [All, BMI]
    rows: [age, women, race, education, poor, waist, adults]
    show: [n, estimate, sd]
    p_values: By BMI
    notes: >-
      Normal weight is a body mass index of 18.5 to 24.9, overweight 25 to 29.9, and obesity 30 or more. Pregnant women and
      adults under 18.5 are left out. Ages of 80 and over are recorded as 80. All figures but n are weighted.

report:
  source: National Health and Nutrition Examination Survey (CDC/NCHS), public-use files.
  headline: [age, women, waist]
  chapters: [sample, estimates, tests, methods]
