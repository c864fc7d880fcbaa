# yaml-language-server: $schema=../release.schema.json
# A data brief: three figures with their tables. docs/briefs.md explains it.
title: "Obesity among adults: United States, 2015–2018"
date: 2026-12-20
strict: true

pool:
  releases: [nhanes-body-2015-2016, nhanes-body-2017-2018]
  times: {nhanes-body-2015-2016: 2016, nhanes-body-2017-2018: 2018}   # each cycle's midpoint

population: {RIDAGEYR: {from: 20}, RIDEXPRG: {not: [1]}}   # adults who were not pregnant

dimensions:
  sex: {All adults: {}, Men: {RIAGENDR: [1]}, Women: {RIAGENDR: [2]}}
  age group:
    20–39: {RIDAGEYR: {from: 20, to: 39}}
    40–59: {RIDAGEYR: {from: 40, to: 59}}
    60 and over: {RIDAGEYR: {from: 60}}
  race and Hispanic origin:
    Non-Hispanic White: {RIDRETH3: [3]}
    Non-Hispanic Black: {RIDRETH3: [4]}
    Non-Hispanic Asian: {RIDRETH3: [6]}
    Hispanic: {RIDRETH3: [1, 2]}
  age:   # the bands of the standard, as in Health, United States
    20–34: {RIDAGEYR: {from: 20, to: 34}}
    35–44: {RIDAGEYR: {from: 35, to: 44}}
    45–54: {RIDAGEYR: {from: 45, to: 54}}
    55–64: {RIDAGEYR: {from: 55, to: 64}}
    65 and over: {RIDAGEYR: {from: 65}}

items:
  obesity: {label: Obesity, share: {BMXBMI: {from: 30}}}
  severe_obesity: {label: Severe obesity, share: {BMXBMI: {from: 40}}}

tables:
  Sex: [sex]
  Age: [sex, age group]
  Race and Hispanic origin: [sex, race and Hispanic origin]

standardize:
  Sex: &standard
    over: age
    to: {20–34: 55490, 35–44: 44659, 45–54: 37030, 55–64: 23961, 65 and over: 34710}
    label: the 2000 US population
  Race and Hispanic origin: *standard

differences:
  Women and men:
    {across: sex, levels: [Men, Women], tables: [Sex, Age, Race and Hispanic origin], items: "*", adjust: holm}
  Age groups: {across: age group, tables: [Age], items: [obesity], adjust: holm}
  Race and Hispanic origin:
    {across: race and Hispanic origin, tables: [Race and Hispanic origin], items: [obesity], adjust: holm}

printed:
  by-sex:
    number: 1
    title: "Age-adjusted prevalence of obesity and severe obesity among adults, by sex: United States, 2015–2018"
    figure: bars
    tables: [Sex]
    columns: [obesity, severe_obesity]
    show: &shown [n, estimate, se, interval]
    letters: [Women and men]
    notes: Obesity is a body mass index (BMI) of 30 or more, and severe obesity a BMI of 40 or more.
  by-age:
    number: 2
    title: "Prevalence of obesity among adults, by sex and age: United States, 2015–2018"
    figure: bars
    tables: [Age]
    columns: [{head: Obesity, levels: age group, items: obesity}]
    show: *shown
    letters: [Age groups, Women and men]
    notes: &obesity Obesity is a body mass index (BMI) of 30 or more.
  by-race:
    number: 3
    title: "Age-adjusted prevalence of adult obesity, by sex and race and Hispanic origin: United States, 2015–2018"
    figure: bars
    tables: [Race and Hispanic origin]
    columns: [{head: Obesity, levels: race and Hispanic origin, items: obesity}]
    show: *shown
    page: landscape
    letters: [Race and Hispanic origin, Women and men]
    notes: *obesity

report:
  source: National Center for Health Statistics, National Health and Nutrition Examination Survey, 2015–2018.
  headline: [obesity, severe_obesity]
  cell: [Sex, All adults]
  units: participants
  chapters: [methods]
  notes:
    - Adults are aged 20 and over, and pregnant women are left out. Heights and weights were measured, and the body mass
      index (BMI) is weight in kilograms over the square of height in meters.
    - The figures for all adults, men and women include those of other or several races, who are not shown as a group.
