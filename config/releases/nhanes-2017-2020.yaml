# yaml-language-server: $schema=../release.schema.json
extends: [shared/nhanes.yaml, shared/usda-nutrients.yaml]

title: Nutrient intakes in the United States, NHANES 2017-March 2020
date: 2026-12-18

inputs:
  persons:
    path: P_DEMO.*
    id: [SEQN]
    url: https://wwwn.cdc.gov/Nchs/Data/Nhanes/Public/2017/DataFiles/P_DEMO.xpt
  totals:
    path: P_DR1TOT.*
    url: https://wwwn.cdc.gov/Nchs/Data/Nhanes/Public/2017/DataFiles/P_DR1TOT.xpt

design: {weight: WTDRD1PP}

reliability: {vif: 2.76}

reference:
  file: usda-wweia-2017-2020.csv
  source: USDA, What We Eat in America, NHANES 2017-March 2020, Tables 1 and 2
