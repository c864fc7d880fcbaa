# yaml-language-server: $schema=../release.schema.json
# A release to fill in. `surveycells check config/releases/my-survey.yaml` lists what is still wrong.
title: Intakes in my survey
date: 2027-01-01            # the release date; no output depends on the clock
revision: 1                 # raise it to publish a correction
strict: true                # stop at a doubt: something that can be run, but is probably not what you meant

inputs:                     # paths are relative to data_dir
  persons: {path: persons.*, id: [ID]}      # one row a sampled person: the whole sample
  # totals: {path: totals.*}                                    # at most one row a person
  # foods: {path: foods.*, code: FOODCODE, amount: FOODAMT}     # one row a food eaten

design:
  stratum: STRATUM
  psu: PSU
  weight: WEIGHT

# population: {STATUS: [1]}   # narrows every cell, never the design

dimensions:                 # dimension -> level -> condition
  all: {All: {}}
  age:
    Children: {AGE: {below: 19}}
    Adults: {AGE: {from: 19}}

tables:                     # each crosses its dimensions
  All: [all]
  Age: [age]

items:                      # the key names a column, unless the item defines itself
  ENERGY: {label: Energy, unit: kcal}
  # milk: {label: Milk and milk products, unit: g, food_codes: ["1"]}

intervals: {method: skew}   # allows for the long right tail of intakes; `kott` is symmetric

icc:
  energy_in_psu: {of: ENERGY, cluster: psu}

report:
  agency: My agency
