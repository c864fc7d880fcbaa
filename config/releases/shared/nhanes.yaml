# yaml-language-server: $schema=../../release.schema.json
# What the NHANES releases have in common: day-one intakes, in USDA's cells and in Kott's.
strict: true

design: {stratum: SDMVSTRA, psu: SDMVPSU, weight: WTDRD1}

population: {DR1DRSTZ: [1], DRABF: {not: [1]}}   # a reliable recall, and not breast-fed

intervals: {method: skew}

dimensions:
  # USDA, What We Eat in America, Tables 1 and 2
  sex:
    Males: {RIAGENDR: [1]}
    Females: {RIAGENDR: [2]}
  both sexes: {Males and females: {}}
  race and ethnicity:
    Non-Hispanic White: {RIDRETH3: [3]}
    Non-Hispanic Black: {RIDRETH3: [4]}
    Non-Hispanic Asian: {RIDRETH3: [6]}
    Hispanic: {RIDRETH3: [1, 2]}
  detailed age:
    2-5: {RIDAGEYR: {from: 2, to: 5}}
    6-11: {RIDAGEYR: {from: 6, to: 11}}
    12-19: {RIDAGEYR: {from: 12, to: 19}}
    20-29: {RIDAGEYR: {from: 20, to: 29}}
    30-39: {RIDAGEYR: {from: 30, to: 39}}
    40-49: {RIDAGEYR: {from: 40, to: 49}}
    50-59: {RIDAGEYR: {from: 50, to: 59}}
    60-69: {RIDAGEYR: {from: 60, to: 69}}
    70 and over: {RIDAGEYR: {from: 70}}
    2-19: {RIDAGEYR: {from: 2, to: 19}}
    20 and over: {RIDAGEYR: {from: 20}}
    2 and over: {RIDAGEYR: {from: 2}}
  life stage:
    2-5: {RIDAGEYR: {from: 2, to: 5}}
    6-11: {RIDAGEYR: {from: 6, to: 11}}
    12-19: {RIDAGEYR: {from: 12, to: 19}}
    20 and over: {RIDAGEYR: {from: 20}}
    2 and over: {RIDAGEYR: {from: 2}}
  broad age:
    2-19: {RIDAGEYR: {from: 2, to: 19}}
    20 and over: {RIDAGEYR: {from: 20}}
    2 and over: {RIDAGEYR: {from: 2}}

  # Kott, Table 1: children 1-5 and women 19-50. The public files have no region or urbanization.
  all: {All: {}}
  age:
    1-3: {RIDAGEYR: {from: 1, to: 3}}
    4-5: {RIDAGEYR: {from: 4, to: 5}}
    1-5: {RIDAGEYR: {from: 1, to: 5}}
    19-34: {RIAGENDR: [2], RIDAGEYR: {from: 19, to: 34}}
    35-50: {RIAGENDR: [2], RIDAGEYR: {from: 35, to: 50}}
    19-50: {RIAGENDR: [2], RIDAGEYR: {from: 19, to: 50}}
  race:
    Whites: {RIDRETH3: [3]}
    Blacks: {RIDRETH3: [4]}
    Others: {RIDRETH3: [1, 2, 6, 7]}
  income:
    Low: {INDFMPIR: {below: 1.31}}
    Middle: {INDFMPIR: {from: 1.31, to: 3}}
    High: {INDFMPIR: {above: 3}}

tables:
  Sex: [sex, detailed age]
  Both sexes: [both sexes, broad age]
  Race and ethnicity: [race and ethnicity, life stage]
  All: [all, age]
  Race: [race, age]
  Income: [income, age]

lists:
  nutrient:   # those that USDA also gives by source, with the decimals that it prints
    KCAL: {label: Energy, unit: kcal, digits: 0}
    PROT: {label: Protein, unit: g, digits: 1}
    CARB: {label: Carbohydrate, unit: g, digits: 0}
    SUGR: {label: Total sugars, unit: g, digits: 0}
    FIBE: {label: Dietary fiber, unit: g, digits: 1}
    TFAT: {label: Total fat, unit: g, digits: 1}
    SFAT: {label: Saturated fat, unit: g, digits: 1}
    MFAT: {label: Monounsaturated fat, unit: g, digits: 1}
    PFAT: {label: Polyunsaturated fat, unit: g, digits: 1}
    CHOL: {label: Cholesterol, unit: mg, digits: 0}
    VARA: {label: Vitamin A (RAE), unit: µg, digits: 0}
    BCAR: {label: Beta-carotene, unit: µg, digits: 0}
    LYCO: {label: Lycopene, unit: µg, digits: 0}
    VB1: {label: Thiamin, unit: mg, digits: 2}
    VB2: {label: Riboflavin, unit: mg, digits: 2}
    NIAC: {label: Niacin, unit: mg, digits: 1}
    VB6: {label: Vitamin B6, unit: mg, digits: 2}
    FDFE: {label: Folate (DFE), unit: µg, digits: 0}
    CHL: {label: Choline, unit: mg, digits: 0}
    VB12: {label: Vitamin B12, unit: µg, digits: 2}
    VC: {label: Vitamin C, unit: mg, digits: 1}
    VD: {label: Vitamin D, unit: µg, digits: 1}
    ATOC: {label: Vitamin E (alpha-tocopherol), unit: mg, digits: 1}
    VK: {label: Vitamin K, unit: µg, digits: 1}
    CALC: {label: Calcium, unit: mg, digits: 0}
    PHOS: {label: Phosphorus, unit: mg, digits: 0}
    MAGN: {label: Magnesium, unit: mg, digits: 0}
    IRON: {label: Iron, unit: mg, digits: 1}
    ZINC: {label: Zinc, unit: mg, digits: 1}
    COPP: {label: Copper, unit: mg, digits: 1}
    SELE: {label: Selenium, unit: µg, digits: 1}
    POTA: {label: Potassium, unit: mg, digits: 0}
    SODI: {label: Sodium, unit: mg, digits: 0}
    CAFF: {label: Caffeine, unit: mg, digits: 1}
    ALCO: {label: Alcohol, unit: g, digits: 1}

items:
  DR1T<nutrient>: {label: <nutrient.label>, unit: <nutrient.unit>, digits: <nutrient.digits>}
  DR1TRET: {label: Retinol, unit: µg, digits: 0}
  DR1TACAR: {label: Alpha-carotene, unit: µg, digits: 0}
  DR1TCRYP: {label: Beta-cryptoxanthin, unit: µg, digits: 0}
  DR1TLZ: {label: Lutein and zeaxanthin, unit: µg, digits: 0}
  DR1TFA: {label: Folic acid, unit: µg, digits: 0}
  DR1TFF: {label: Food folate, unit: µg, digits: 0}
  DR1TB12A: {label: Added vitamin B12, unit: µg, digits: 2}
  DR1TATOA: {label: Added vitamin E, unit: mg, digits: 1}
  DR1TTHEO: {label: Theobromine, unit: mg, digits: 1}
  DR1TS040: {label: "SFA 4:0", unit: g, digits: 2}
  DR1TS060: {label: "SFA 6:0", unit: g, digits: 2}
  DR1TS080: {label: "SFA 8:0", unit: g, digits: 2}
  DR1TS100: {label: "SFA 10:0", unit: g, digits: 2}
  DR1TS120: {label: "SFA 12:0", unit: g, digits: 2}
  DR1TS140: {label: "SFA 14:0", unit: g, digits: 2}
  DR1TS160: {label: "SFA 16:0", unit: g, digits: 2}
  DR1TS180: {label: "SFA 18:0", unit: g, digits: 2}
  DR1TM161: {label: "MFA 16:1", unit: g, digits: 2}
  DR1TM181: {label: "MFA 18:1", unit: g, digits: 2}
  DR1TM201: {label: "MFA 20:1", unit: g, digits: 2}
  DR1TM221: {label: "MFA 22:1", unit: g, digits: 2}
  DR1TP182: {label: "PFA 18:2", unit: g, digits: 2}
  DR1TP183: {label: "PFA 18:3", unit: g, digits: 2}
  DR1TP184: {label: "PFA 18:4", unit: g, digits: 2}
  DR1TP204: {label: "PFA 20:4", unit: g, digits: 2}
  DR1TP205: {label: "PFA 20:5", unit: g, digits: 2}
  DR1TP225: {label: "PFA 22:5", unit: g, digits: 2}
  DR1TP226: {label: "PFA 22:6", unit: g, digits: 2}
  sodium_density: {label: Sodium density, unit: "mg per 1,000 kcal", ratio: [DR1TSODI, DR1TKCAL], scale: 1000}
  median_energy: {label: Median energy, unit: kcal, quantile: DR1TKCAL, at: 0.5}
  had_caffeine: {label: Had any caffeine, share: {DR1TCAFF: {above: 0}}}

icc:
  race_in_psu: {of: race, cluster: psu}
  income_in_psu: {of: income, cluster: psu}
  energy_in_psu: {of: DR1TKCAL, cluster: psu, tables: [All]}

differences:
  Men and women:
    cells: [Males 20 and over, Females 20 and over]
    items: [DR1TKCAL, DR1TCALC, sodium_density, had_caffeine]
  Children in low-income families and all children:
    cells: [Low 1-5, All 1-5]
    items: [DR1TKCAL, DR1TCALC, sodium_density]

report:
  source: National Health and Nutrition Examination Survey (CDC/NCHS and USDA), public-use files, day 1.
  headline: [DR1TKCAL, DR1TPROT, DR1TCALC, sodium_density, median_energy, had_caffeine]
  notes:
    - Intakes are from one 24-hour recall, for persons with a reliable recall who were not breast-fed. Shares and
      medians describe a single day, not usual intake.
    - The groups Sex, Both sexes, and Race and ethnicity follow USDA. The groups All, Race and Income are Kott's, in
      which ages 19 to 50 are women only, Whites and Blacks are non-Hispanic, and income is under 131%, 131 to 300%,
      or over 300% of the poverty guideline.
