# yaml-language-server: $schema=../../release.schema.json
# Each person's 37 food-pattern components, from grams and USDA's Food Patterns Equivalents Database (FPED).
# The release joins that table to `foods`. As USDA does, each row is rounded before the sum.
lists:
  pattern:   # the units are those in the names of FPED's columns
    F_TOTAL: {label: Fruit, unit: cup eq.}
    F_CITMLB: {label: "Citrus, melons and berries", unit: cup eq.}
    F_OTHER: {label: Other whole fruit, unit: cup eq.}
    F_JUICE: {label: Fruit juice, unit: cup eq.}
    V_TOTAL: {label: Vegetables, unit: cup eq.}
    V_DRKGR: {label: Dark green vegetables, unit: cup eq.}
    V_REDOR_TOTAL: {label: Red and orange vegetables, unit: cup eq.}
    V_REDOR_TOMATO: {label: Tomatoes, unit: cup eq.}
    V_REDOR_OTHER: {label: Other red and orange vegetables, unit: cup eq.}
    V_STARCHY_TOTAL: {label: Starchy vegetables, unit: cup eq.}
    V_STARCHY_POTATO: {label: Potatoes, unit: cup eq.}
    V_STARCHY_OTHER: {label: Other starchy vegetables, unit: cup eq.}
    V_OTHER: {label: Other vegetables, unit: cup eq.}
    V_LEGUMES: {label: Legumes as vegetables, unit: cup eq.}
    G_TOTAL: {label: Grains, unit: oz. eq.}
    G_WHOLE: {label: Whole grains, unit: oz. eq.}
    G_REFINED: {label: Refined grains, unit: oz. eq.}
    PF_TOTAL: {label: Protein foods, unit: oz. eq.}
    PF_MPS_TOTAL: {label: "Meat, poultry and seafood", unit: oz. eq.}
    PF_MEAT: {label: Meat, unit: oz. eq.}
    PF_CUREDMEAT: {label: Cured meat, unit: oz. eq.}
    PF_ORGAN: {label: Organ meat, unit: oz. eq.}
    PF_POULT: {label: Poultry, unit: oz. eq.}
    PF_SEAFD_HI: {label: Seafood high in n-3 fats, unit: oz. eq.}
    PF_SEAFD_LOW: {label: Seafood low in n-3 fats, unit: oz. eq.}
    PF_EGGS: {label: Eggs, unit: oz. eq.}
    PF_SOY: {label: Soy products, unit: oz. eq.}
    PF_NUTSDS: {label: Nuts and seeds, unit: oz. eq.}
    PF_LEGUMES: {label: Legumes as protein foods, unit: oz. eq.}
    D_TOTAL: {label: Dairy, unit: cup eq.}
    D_MILK: {label: Milk, unit: cup eq.}
    D_YOGURT: {label: Yogurt, unit: cup eq.}
    D_CHEESE: {label: Cheese, unit: cup eq.}
    OILS: {label: Oils, unit: grams}
    SOLID_FATS: {label: Solid fats, unit: grams}
    ADD_SUGARS: {label: Added sugars, unit: tsp. eq.}
    A_DRINKS: {label: Alcoholic drinks, unit: no. of drinks}

variables:
  <pattern>:
    label: <pattern.label>
    from: foods
    sum: {formula: "round(DR1IGRMS / 100 * `<pattern> (<pattern.unit>)`, 2)"}
