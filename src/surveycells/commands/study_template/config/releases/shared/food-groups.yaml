# yaml-language-server: $schema=../../release.schema.json
# Food groups by the leading digits of USDA's eight-digit food code. They overlap, and a mixed dish counts whole
# under its own code. They are not the published groups of any USDA table.
items:
  milk: {label: Milk and milk products, unit: g, food_codes: ["1"]}
  milk_drinks: {label: Milks and milk drinks, unit: g, food_codes: ["11"]}
  fluid_milk: {label: Fluid milk, unit: g, food_codes: ["111"]}
  yogurt: {label: Yogurt, unit: g, food_codes: ["114"]}
  flavored_milk: {label: Flavored milk, unit: g, food_codes: ["115"]}
  cream: {label: Creams and cream substitutes, unit: g, food_codes: ["12"]}
  milk_desserts: {label: Milk desserts and sauces, unit: g, food_codes: ["13"]}
  frozen_desserts: {label: Frozen milk desserts, unit: g, food_codes: ["131"]}
  cheese: {label: Cheese, unit: g, food_codes: ["14"]}
  meat: {label: "Meat, poultry, fish and mixtures", unit: g, food_codes: ["2"]}
  beef: {label: Beef, unit: g, food_codes: ["21"]}
  pork: {label: Pork, unit: g, food_codes: ["22"]}
  lamb: {label: "Lamb, veal and game", unit: g, food_codes: ["23"]}
  poultry: {label: Poultry, unit: g, food_codes: ["24"]}
  chicken: {label: Chicken, unit: g, food_codes: ["241"]}
  sausages: {label: "Organ meats, sausages and lunch meats", unit: g, food_codes: ["25"]}
  fish: {label: Fish and shellfish, unit: g, food_codes: ["26"]}
  meat_mixtures: {label: "Meat, poultry and fish mixtures", unit: g, food_codes: ["27"]}
  meat_soups: {label: "Meat soups, gravies and frozen meals", unit: g, food_codes: ["28"]}
  eggs: {label: Eggs and egg mixtures, unit: g, food_codes: ["3"]}
  plain_eggs: {label: Eggs, unit: g, food_codes: ["31"]}
  egg_mixtures: {label: Egg mixtures, unit: g, food_codes: ["32"]}
  legumes_and_nuts: {label: "Legumes, nuts and seeds", unit: g, food_codes: ["4"]}
  legumes: {label: Legumes, unit: g, food_codes: ["41"]}
  nuts: {label: Nuts and nut butters, unit: g, food_codes: ["42"]}
  grains: {label: Grain products, unit: g, food_codes: ["5"]}
  yeast_breads: {label: Yeast breads and rolls, unit: g, food_codes: ["51"]}
  quick_breads: {label: Quick breads, unit: g, food_codes: ["52"]}
  cakes: {label: "Cakes, cookies, pies and pastries", unit: g, food_codes: ["53"]}
  crackers: {label: Crackers and salty grain snacks, unit: g, food_codes: ["54"]}
  pancakes: {label: Pancakes and waffles, unit: g, food_codes: ["55"]}
  pasta_and_rice: {label: "Pasta, cooked cereals and rice", unit: g, food_codes: ["56"]}
  cereals: {label: Ready-to-eat cereals, unit: g, food_codes: ["57"]}
  grain_mixtures: {label: Grain mixtures, unit: g, food_codes: ["58"]}
  fruits: {label: Fruits, unit: g, food_codes: ["6"]}
  citrus: {label: Citrus fruits and juices, unit: g, food_codes: ["61"]}
  citrus_juices: {label: Citrus juices, unit: g, food_codes: ["612"]}
  dried_fruits: {label: Dried fruits, unit: g, food_codes: ["62"]}
  other_fruits: {label: Other fruits, unit: g, food_codes: ["63"]}
  other_juices: {label: Other fruit juices, unit: g, food_codes: ["64"]}
  vegetables: {label: Vegetables, unit: g, food_codes: ["7"]}
  potatoes: {label: White potatoes and starchy vegetables, unit: g, food_codes: ["71"]}
  dark_green: {label: Dark-green vegetables, unit: g, food_codes: ["72"]}
  deep_yellow: {label: Deep-yellow vegetables, unit: g, food_codes: ["73"]}
  tomatoes: {label: Tomatoes, unit: g, food_codes: ["74"]}
  other_vegetables: {label: Other vegetables, unit: g, food_codes: ["75"]}
  fats_and_oils: {label: "Fats, oils and salad dressings", unit: g, food_codes: ["8"]}
  fats: {label: Table and cooking fats, unit: g, food_codes: ["81"]}
  oils: {label: Oils, unit: g, food_codes: ["82"]}
  dressings: {label: Salad dressings, unit: g, food_codes: ["83"]}
  sweets_and_drinks: {label: "Sugars, sweets and beverages", unit: g, food_codes: ["9"]}
  sweets: {label: Sugars and sweets, unit: g, food_codes: ["91"]}
  candy: {label: Candy, unit: g, food_codes: ["917"]}
  beverages: {label: Nonalcoholic beverages, unit: g, food_codes: ["92"]}
  coffee: {label: Coffee, unit: g, food_codes: ["921"]}
  tea: {label: Tea, unit: g, food_codes: ["923"]}
  soft_drinks: {label: Soft drinks, unit: g, food_codes: ["924"]}
  fruit_drinks: {label: Fruit drinks, unit: g, food_codes: ["925"]}
  alcoholic_drinks: {label: Alcoholic beverages, unit: g, food_codes: ["93"]}
  beer: {label: Beer, unit: g, food_codes: ["931"]}
