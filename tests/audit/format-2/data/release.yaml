title: A small pool of two synthetic surveys
date: '2026-01-15'
revision: 1
strict: false
accept: {}
pool:
  releases: {a: 0.5, b: 0.5}
  same_psus: false
  times: {a: 2020.0, b: 2022.0}
  members:
    a:
      inputs:
        persons:
          path: a-persons.csv
          where: {}
          missing_codes: {}
          id: [id]
        foods:
          path: a-foods.csv
          where: {}
          missing_codes: {}
          rows: many
          code: code
          amount: grams
      corrections: fixes.yaml
      variables: {}
      design:
        stratum: stratum
        psu: psu
        weight: w
        stratifiers: []
        lonely_psu: fail
        collapse: {}
    b:
      inputs:
        persons:
          path: b-persons.csv
          where: {}
          missing_codes: {}
          id: [id]
        foods:
          path: b-foods.csv
          where: {}
          missing_codes: {}
          rows: many
          code: code
          amount: grams
      variables: {}
      design:
        stratum: stratum
        psu: psu
        weight: w
        stratifiers: []
        lonely_psu: fail
        collapse: {}
variables: {}
population: {}
dimensions:
  group:
    One:
      group: ['1']
    Two:
      group: ['2']
  age:
    Younger:
      age: {below: 50.0}
    Older:
      age: {from: 50.0}
  region:
    North:
      region: ['1']
    South:
      region: ['2']
    Islands:
      region: ['3']
tables:
  Group: [group]
  Adjusted: [group]
  Region: [region]
unpublished: {}
items:
  y: {label: Fibre, unit: g, scale: 1.0}
  milk:
    label: Milk
    unit: g
    food_codes: ['11']
    scale: 1.0
standardize:
  Adjusted:
    over: age
    to: {Younger: 0.6, Older: 0.4}
    label: a synthetic standard
icc:
  y:
    of: y
    cluster: [psu]
    tables: []
differences:
  d:
    cells:
    - [North]
    - [South]
    tables: []
    items: [y]
trends:
  t:
    items: [y]
    tables: [Group]
usual_intake:
  energy:
    days: [day1, day2]
    weekend: []
    fit_by: []
    covariates: [group]
    tables: [Group]
    percentiles: [25.0, 50.0, 75.0]
    below: {}
    above: {}
reliability: {vif: 1.0, min_n: 30.0, max_rse: 0.3, percentages: nchs}
intervals: {level: 0.95, method: kott}
findings: {max_bias: 0.05, min_df: 18.0}
reference: []
report:
  notes: []
  fonts: []
  paper: letter
  headline: []
  print: headline
printed:
  by-region:
    number: '1'
    title: Intakes by region
    notes: []
    tables: [Region]
    stub: []
    columns:
    - items: [y]
    - items: [milk]
    show: [n, estimate, se]
    page: portrait
    least_n: 30.0
simulation: {seed: 1, samples: 100, own_samples: 100, icc_samples: 100, rho: 0.02}
archive: {inputs: true}
