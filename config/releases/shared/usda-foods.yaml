# yaml-language-server: $schema=../../release.schema.json
# USDA's tables from the food records: 9 and 10 (away from home), 33 and 34 (meals and snacks), 53 and 54
# (restaurants). It is laid over nhanes.yaml, which has the list of nutrients.
lists:
  meal: {breakfast: {codes: [1, 10, 11]}, lunch: {codes: [2, 5, 12]}, dinner: {codes: [3, 4, 14]}}
  meals:
    "3": {label: Three meals, test: [3]}
    "2": {label: Two meals, test: [2]}
    0-1: {label: One meal or none, test: {to: 1}}
  snacks:
    any: {label: any snacks, test: {from: 0}}
    0-1: {label: 1 snack or none, test: {to: 1}}
    2-3: {label: 2 or 3 snacks, test: [2, 3]}
    4+: {label: 4 or more snacks, test: {from: 4}}

variables:
  food_rows: {from: foods, count: rows, label: number of foods reported}
  away_rows: {from: foods, count: rows, where: &away {DR1_040Z: [2]}}
  away_<nutrient>: {from: foods, sum: DR1I<nutrient>, where: *away}
  restaurant_rows:
    {from: foods, count: rows, where: &restaurant {DR1FS: [2, 3, 4, 5, 6, 24, 25]}, label: number of restaurant foods}
  restaurant_<nutrient>: {from: foods, sum: DR1I<nutrient>, where: *restaurant}
  <meal>_rows: {from: foods, count: rows, where: {DR1_030Z: <meal.codes>}}
  meals: {formula: "min(breakfast_rows, 1) + min(lunch_rows, 1) + min(dinner_rows, 1)"}
  snacks: {from: foods, distinct: DR1_020, where: {DR1_030Z: [6, 7, 9, 13, 15, 16, 17, 18, 19]}}

dimensions:
  wider age:
    2-5: {RIDAGEYR: {from: 2, to: 5}}
    6-11: {RIDAGEYR: {from: 6, to: 11}}
    12-19: {RIDAGEYR: {from: 12, to: 19}}
    20-39: {RIDAGEYR: {from: 20, to: 39}}
    40-59: {RIDAGEYR: {from: 40, to: 59}}
    60 and over: {RIDAGEYR: {from: 60}}
    2-19: {RIDAGEYR: {from: 2, to: 19}}
    20 and over: {RIDAGEYR: {from: 20}}
    2 and over: {RIDAGEYR: {from: 2}}

tables:
  Sex: {dimensions: [sex, detailed age], without: [restaurant.*]}
  Race and ethnicity: {dimensions: [race and ethnicity, life stage], without: [restaurant.*]}
  All: {dimensions: [all, age], without: &of_this_file [away.*, pattern.*, restaurant.*]}
  Race: {dimensions: [race, age], without: *of_this_file}
  Income: {dimensions: [income, age], without: *of_this_file}
  Restaurants by sex: {dimensions: [sex, wider age], items: [restaurant.*]}
  Restaurants by race and ethnicity: {dimensions: [race and ethnicity, broad age], items: [restaurant.*]}

items:
  away.reporting: {label: Ate or drank away from home, share: {away_rows: {from: 1}}, digits: 0}
  away.pct_<nutrient>: {label: <nutrient.label> away from home, part: away_<nutrient>, of: DR1T<nutrient>, digits: 0}
  pattern.meals<meals>_snacks<snacks>:
    label: <meals.label>, <snacks.label>
    share: {meals: <meals.test>, snacks: <snacks.test>}
    among: {food_rows: {from: 1}}
    digits: 0
  restaurant.reporting: {label: Had food from a restaurant, share: &consumers {restaurant_rows: {from: 1}}, digits: 0}
  restaurant.all.total_<nutrient>:
    <<: &total {mean: DR1T<nutrient>, unit: <nutrient.unit>, digits: <nutrient.digits>}
    label: <nutrient.label> from all sources
  restaurant.all.from_<nutrient>:
    <<: &from {mean: restaurant_<nutrient>, unit: <nutrient.unit>, digits: <nutrient.digits>}
    label: <nutrient.label> from restaurants
  restaurant.all.pct_<nutrient>:
    <<: &part {part: restaurant_<nutrient>, of: DR1T<nutrient>, digits: 0}
    label: <nutrient.label>, part from restaurants
  restaurant.consumers.total_<nutrient>:
    {<<: *total, among: *consumers, label: "<nutrient.label> from all sources, restaurant consumers"}
  restaurant.consumers.from_<nutrient>:
    {<<: *from, among: *consumers, label: "<nutrient.label> from restaurants, consumers"}
  restaurant.consumers.pct_<nutrient>:
    {<<: *part, among: *consumers, label: "<nutrient.label>, part from restaurants, consumers"}
  restaurant.nonconsumers.total_<nutrient>:
    {<<: *total, among: {restaurant_rows: [0]}, label: "<nutrient.label>, with no food from a restaurant"}

reliability: {percentages: usda}

printed:
  away-by-sex:
    <<: &by_sex {tables: [Sex, Both sexes], stub_head: Sex and age (years), page: landscape}
    number: 9
    title: Percent of nutrients from food and beverages eaten away from home, by sex and age
    show: [estimate, se]
    notes: &away_notes
      - Away from home is anywhere but home, wherever the food was obtained. Water counts.
      - &ours Computed by surveycells from the public-use files, for persons with a reliable recall who were not
        breast-fed. The number and arrangement follow What We Eat in America. USDA has not issued or reviewed this table.
    columns: &away_columns
      - {head: Reporting any, items: away.reporting}
      - {head: <nutrient.label>, items: away.pct_<nutrient>}
  away-by-race:
    <<: &by_race {tables: [Race and ethnicity], stub_head: "Race and ethnicity, and age (years)", page: landscape}
    number: 10
    title: Percent of nutrients from food and beverages eaten away from home, by race and ethnicity and age
    show: [estimate, se]
    notes: *away_notes
    columns: *away_columns
  meals-by-sex:
    <<: *by_sex
    number: 33
    title: Percent of persons by their meals and number of snacks on one day, by sex and age
    show: [estimate, se]
    notes: &meal_notes
      - The meals are breakfast, lunch and dinner, as the respondent named them. A snack is any other eating occasion at
        a time of its own, even if only water was taken.
      - *ours
    columns: &meal_columns
      - head: <meals.label>
        columns:
          - {head: All, items: pattern.meals<meals>_snacksany}
          - head: Number of snacks
            columns:
              - {head: 1 or none, items: pattern.meals<meals>_snacks0-1}
              - {head: 2 or 3, items: pattern.meals<meals>_snacks2-3}
              - {head: 4 or more, items: pattern.meals<meals>_snacks4+}
  meals-by-race:
    <<: *by_race
    number: 34
    title: Percent of persons by their meals and number of snacks on one day, by race and ethnicity and age
    show: [estimate, se]
    notes: *meal_notes
    columns: *meal_columns
  restaurants-by-sex:
    <<: *by_sex
    number: 53
    title: "Food from restaurants: percent reporting any, mean amounts and percent of nutrients, by sex and age"
    tables: [Restaurants by sex, Both sexes]
    show: [estimate, se]
    least_n: reliability
    notes: &restaurant_notes
      - Restaurants are those with table service, fast food and pizza places, bars, cafeterias outside schools, places of
        entertainment, and street vendors. Consumers had any food or beverage from one on the day.
      - *ours
    columns: &restaurant_columns
      - head: <nutrient.label>
        columns:
          - {head: Sample size, items: restaurant.reporting, show: n}
          - {head: Reporting any, items: restaurant.reporting}
          - head: All persons
            columns:
              - {head: Total intake, items: restaurant.all.total_<nutrient>}
              - {head: From restaurants, items: restaurant.all.from_<nutrient>}
              - {head: Percent from restaurants, items: restaurant.all.pct_<nutrient>}
          - head: Restaurant consumers
            columns:
              - {head: Total intake, items: restaurant.consumers.total_<nutrient>}
              - {head: From restaurants, items: restaurant.consumers.from_<nutrient>}
              - {head: Percent from restaurants, items: restaurant.consumers.pct_<nutrient>}
          - head: Others
            columns: [{head: Total intake, items: restaurant.nonconsumers.total_<nutrient>}]
  restaurants-by-race:
    <<: *by_race
    number: 54
    title: "Food from restaurants: percent reporting any, mean amounts and percent of nutrients, by race and ethnicity and age"
    tables: [Restaurants by race and ethnicity]
    show: [estimate, se]
    least_n: reliability
    notes: *restaurant_notes
    columns: *restaurant_columns
