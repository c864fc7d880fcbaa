# yaml-language-server: $schema=../release.schema.json
# 2017-2018 again, with the change since 2015-2016. It builds that release too, so it needs the files of both.
extends: nhanes-2017-2018.yaml

title: Change in intakes in the United States, NHANES 2015-2016 to 2017-2018

differences:
  Since 2015-2016:
    release: nhanes-2015-2016
    tables: [Both sexes, Race and ethnicity]
    items: [DR1TKCAL, sodium_density, median_energy, had_caffeine]
