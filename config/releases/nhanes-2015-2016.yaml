# yaml-language-server: $schema=../release.schema.json
extends: [shared/nhanes.yaml, shared/food-groups.yaml, shared/usda-nutrients.yaml, shared/usda-foods.yaml]

title: Nutrient and food intakes in the United States, NHANES 2015-2016
date: 2026-12-18

inputs:
  persons:
    path: DEMO_I.*
    id: [SEQN]
    url: https://wwwn.cdc.gov/Nchs/Data/Nhanes/Public/2015/DataFiles/DEMO_I.xpt
  totals:
    path: DR1TOT_I.*
    url: https://wwwn.cdc.gov/Nchs/Data/Nhanes/Public/2015/DataFiles/DR1TOT_I.xpt
  foods:
    path: DR1IFF_I.*
    code: DR1IFDCD
    amount: DR1IGRMS
    url: https://wwwn.cdc.gov/Nchs/Data/Nhanes/Public/2015/DataFiles/DR1IFF_I.xpt

reliability: {vif: 2.41}

reference:
  file: usda-wweia-2015-2016.csv
  source: USDA, What We Eat in America, NHANES 2015-2016, Tables 1 and 2
