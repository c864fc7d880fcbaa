# yaml-language-server: $schema=../../release.schema.json
# The Healthy Eating Index, HEI-2020 and HEI-2015, by the population ratio method. Its standards are USDA's and NCI's.
# The release supplies these variables, or columns, with each person's amount for the day:
# - FPED's components, under their own names, such as F_TOTAL; shared/food-patterns.yaml makes them;
# - ENERGY in kcal, SODIUM in mg, and SAT_FAT, MONO_FAT and POLY_FAT in grams.
lists:
  component:   # a straight line from no points at `none` to all points at `all`
    total_fruit: {label: Total fruits, points: 5, none: 0, all: 0.8, amount: 1000 * F_TOTAL / ENERGY}
    whole_fruit: {label: Whole fruits, points: 5, none: 0, all: 0.4, amount: 1000 * (F_CITMLB + F_OTHER) / ENERGY}
    vegetables: {label: Total vegetables, points: 5, none: 0, all: 1.1, amount: 1000 * (V_TOTAL + V_LEGUMES) / ENERGY}
    greens_beans: {label: Greens and beans, points: 5, none: 0, all: 0.2, amount: 1000 * (V_DRKGR + V_LEGUMES) / ENERGY}
    whole_grains: {label: Whole grains, points: 10, none: 0, all: 1.5, amount: 1000 * G_WHOLE / ENERGY}
    dairy: {label: Dairy, points: 10, none: 0, all: 1.3, amount: 1000 * D_TOTAL / ENERGY}
    protein:
      {label: Total protein foods, points: 5, none: 0, all: 2.5,
       amount: 1000 * (PF_MPS_TOTAL + PF_EGGS + PF_NUTSDS + PF_SOY + PF_LEGUMES) / ENERGY}
    sea_plant:
      {label: Seafood and plant proteins, points: 5, none: 0, all: 0.8,
       amount: 1000 * (PF_SEAFD_HI + PF_SEAFD_LOW + PF_NUTSDS + PF_SOY + PF_LEGUMES) / ENERGY}
    fatty_acids: {label: Fatty acids, points: 10, none: 1.2, all: 2.5, amount: (MONO_FAT + POLY_FAT) / SAT_FAT}
    refined: {label: Refined grains, points: 10, none: 4.3, all: 1.8, amount: 1000 * G_REFINED / ENERGY}
    sodium: {label: Sodium, points: 10, none: 2.0, all: 1.1, amount: SODIUM / ENERGY}
    added_sugars: {label: Added sugars, points: 10, none: 26, all: 6.5, amount: 100 * 16 * ADD_SUGARS / ENERGY}
    sat_fat: {label: Saturated fats, points: 10, none: 16, all: 8, amount: 100 * 9 * SAT_FAT / ENERGY}

items:
  hei_<component>:
    label: <component.label>
    unit: of <component.points>
    digits: 1
    draws: true
    of_means: >-
      <component.points> * min(max((<component.amount> - <component.none>) / (<component.all> - <component.none>), 0), 1)
  hei_total:
    label: Total HEI-2020 score
    unit: of 100
    digits: 1
    draws: true
    of_means: >-
      hei_total_fruit + hei_whole_fruit + hei_vegetables + hei_greens_beans + hei_whole_grains + hei_dairy + hei_protein
      + hei_sea_plant + hei_fatty_acids + hei_refined + hei_sodium + hei_added_sugars + hei_sat_fat
