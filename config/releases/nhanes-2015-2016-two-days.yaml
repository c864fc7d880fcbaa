# yaml-language-server: $schema=../release.schema.json
# The cycle with its second day of recall, which nhanes-2015-2018 needs for usual intake.
extends: nhanes-2015-2016.yaml

inputs:
  day2:
    path: DR2TOT_I.*
    where: {DR2DRSTZ: [1]}   # a reliable recall
    url: https://wwwn.cdc.gov/Nchs/Data/Nhanes/Public/2015/DataFiles/DR2TOT_I.xpt
