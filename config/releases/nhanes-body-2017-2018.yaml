# yaml-language-server: $schema=../release.schema.json
extends: nhanes-body-2015-2016.yaml

title: Body mass index of adults in the United States, NHANES 2017-2018

inputs:
  persons:
    path: DEMO_J.*
    id: [SEQN]
    url: https://wwwn.cdc.gov/Nchs/Data/Nhanes/Public/2017/DataFiles/DEMO_J.xpt
  body:
    path: BMX_J.*
    url: https://wwwn.cdc.gov/Nchs/Data/Nhanes/Public/2017/DataFiles/BMX_J.xpt
