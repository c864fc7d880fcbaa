# yaml-language-server: $schema=../release.schema.json
extends: [shared/nhanes.yaml, shared/food-groups.yaml, shared/usda-nutrients.yaml, shared/usda-foods.yaml]

title: Nutrient and food intakes in the United States, NHANES 2017-2018
date: 2026-12-18

inputs:
  persons:
    path: DEMO_J.*
    id: [SEQN]
    url: https://wwwn.cdc.gov/Nchs/Data/Nhanes/Public/2017/DataFiles/DEMO_J.xpt
  totals:
    path: DR1TOT_J.*
    url: https://wwwn.cdc.gov/Nchs/Data/Nhanes/Public/2017/DataFiles/DR1TOT_J.xpt
  foods:
    path: DR1IFF_J.*
    code: DR1IFDCD
    amount: DR1IGRMS
    url: https://wwwn.cdc.gov/Nchs/Data/Nhanes/Public/2017/DataFiles/DR1IFF_J.xpt

reliability: {vif: 2.57}

simulation:   # everyday nutrients, some with long tails, and foods that few eat
  items: [DR1TKCAL, DR1TPROT, DR1TCALC, DR1TSODI, DR1TBCAR, DR1TVD, DR1TTHEO, DR1TP205, DR1TSUGR, DR1TALCO,
          fish, flavored_milk, frozen_desserts, milk]

reference:
  - file: usda-wweia-2017-2018.csv
    source: USDA, What We Eat in America, NHANES 2017-2018, Tables 1 and 2
  - file: usda-wweia-foods-2017-2018.csv
    source: USDA, What We Eat in America, NHANES 2017-2018, Tables 9, 10, 33, 34, 53 and 54
