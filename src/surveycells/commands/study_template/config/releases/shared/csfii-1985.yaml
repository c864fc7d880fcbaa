# yaml-language-server: $schema=../../release.schema.json
# The 84 cells of Kott's Table 1. The column names and codes are those of our synthetic extracts.
strict: true

design:
  stratum: VARSTRAT
  psu: VARUNIT
  weight: WEIGHT
  stratifiers: [REGION, URB]

dimensions:
  all: {All: {}}
  age:
    1-3: {AGE: {from: 1, to: 3}}
    4-5: {AGE: {from: 4, to: 5}}
    1-5: {AGE: {from: 1, to: 5}}
    19-34: {SEX: [2], AGE: {from: 19, to: 34}}
    35-50: {SEX: [2], AGE: {from: 35, to: 50}}
    19-50: {SEX: [2], AGE: {from: 19, to: 50}}
  race:
    Whites: {RACE: [1]}
    Blacks: {RACE: [2]}
    Others: {RACE: {not: [1, 2], missing: false}}
  income:   # percent of the poverty guideline
    Low: {PCTPOV: {below: 131}}
    Middle: {PCTPOV: {from: 131, to: 300}}
    High: {PCTPOV: {above: 300}}
  region:
    NE: {REGION: [1]}
    MW: {REGION: [2]}
    SO: {REGION: [3]}
    WE: {REGION: [4]}
  urbanization:
    City: {URB: [1]}
    Suburb: {URB: [2]}
    Nonmetr: {URB: [3]}

tables:
  All: [all, age]
  Race: [race, age]
  Income: [income, age]
  Region: [region, age]
  Urbanization: [urbanization, age]

unpublished: {race: [Others]}

items:
  ENERGY: {label: Energy, unit: kcal}
  PROTEIN: {label: Protein, unit: g}
  TFAT: {label: Total fat, unit: g}
  SFAT: {label: Saturated fat, unit: g}
  MFAT: {label: Monounsaturated fat, unit: g}
  PFAT: {label: Polyunsaturated fat, unit: g}
  CHOLES: {label: Cholesterol, unit: mg}
  CARBO: {label: Carbohydrate, unit: g}
  FIBER: {label: Dietary fiber, unit: g}
  VITA_IU: {label: Vitamin A, unit: IU}
  VITA_RE: {label: "Vitamin A, as retinol equivalents", unit: µg}
  CAROTENE: {label: "Carotenes, as retinol equivalents", unit: µg}
  VITE: {label: Vitamin E, unit: mg}
  VITC: {label: Vitamin C, unit: mg}
  THIAMIN: {label: Thiamin, unit: mg}
  RIBO: {label: Riboflavin, unit: mg}
  NIACIN: {label: Niacin, unit: mg}
  VITB6: {label: Vitamin B6, unit: mg}
  FOLATE: {label: Folate, unit: µg}
  VITB12: {label: Vitamin B12, unit: µg}
  CALCIUM: {label: Calcium, unit: mg}
  PHOS: {label: Phosphorus, unit: mg}
  MAGNES: {label: Magnesium, unit: mg}
  IRON: {label: Iron, unit: mg}
  ZINC: {label: Zinc, unit: mg}
  COPPER: {label: Copper, unit: mg}
  SODIUM: {label: Sodium, unit: mg}
  POTASS: {label: Potassium, unit: mg}

icc:
  race_in_psu: {of: race, cluster: psu}
  income_in_psu: {of: income, cluster: psu}
  energy_in_household: {of: ENERGY, cluster: [HHID], called: households}
  energy_in_psu: {of: ENERGY, cluster: psu, tables: [All]}

reference:
  file: kott-table1.csv
  source: Phillip S. Kott's Table 1, on the 1985 CSFII

report:
  headline: [ENERGY, PROTEIN, CALCIUM, milk, vegetables, fish]
  notes:
    - Ages 1 to 5 are children, and ages 19 to 50 are women. Income is under 131%, 131 to 300%, or over 300% of the
      poverty guideline. NE, MW, SO and WE are the Northeast, Midwest, South and West.
