# yaml-language-server: $schema=../release.schema.json
# One cycle of measured heights and weights. nhanes-obesity-2015-2018.yaml pools it with the next.
title: Body mass index of adults in the United States, NHANES 2015-2016
date: 2026-12-20
strict: true

inputs:
  persons:
    path: DEMO_I.*
    id: [SEQN]
    url: https://wwwn.cdc.gov/Nchs/Data/Nhanes/Public/2015/DataFiles/DEMO_I.xpt
  body:
    path: BMX_I.*
    url: https://wwwn.cdc.gov/Nchs/Data/Nhanes/Public/2015/DataFiles/BMX_I.xpt

design: {stratum: SDMVSTRA, psu: SDMVPSU, weight: WTMEC2YR}   # the weight of those who were examined

population: {RIDAGEYR: {from: 20}, RIDEXPRG: {not: [1]}}   # adults who were not pregnant
