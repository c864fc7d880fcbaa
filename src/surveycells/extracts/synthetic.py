"""Synthetic extracts in the style of the 1985 CSFII. No figure here comes from that survey's records.

Only the strata follow the paper: their counts by region and urbanization give its nominal degrees of freedom.
Every other constant is a round, plausible value, and none was fitted to Kott's Table 1.
"""

import numpy as np
import pandas as pd

# Degrees of freedom by region (NE, MW, SO, WE) and urbanization (city, suburb, nonmetropolitan).
_DF = ((4, 6, 2), (4, 7, 4), (5, 9, 7), (4, 7, 2))
_HAS_THREE_PSUS = (3, 2)  # one stratum of this region and urbanization
_HOUSEHOLDS_A_PSU = 11.2
_SECOND_WOMAN = 0.11

# A woman's typical daily intake, and the part of its log-scale SD that energy does not explain.
_NUTRIENTS = {
    "ENERGY": (1600, 0.0), "PROTEIN": (62, 0.3), "TFAT": (65, 0.25), "SFAT": (24, 0.3), "MFAT": (24, 0.3),
    "PFAT": (13, 0.45), "CHOLES": (240, 0.65), "CARBO": (185, 0.25), "FIBER": (10, 0.5), "VITA_IU": (3300, 0.95),
    "VITA_RE": (580, 0.85), "CAROTENE": (190, 1.2), "VITE": (6, 0.6), "VITC": (55, 0.9), "THIAMIN": (1.1, 0.4),
    "RIBO": (1.3, 0.4), "NIACIN": (16, 0.4), "VITB6": (1.1, 0.45), "FOLATE": (170, 0.55), "VITB12": (3, 0.85),
    "CALCIUM": (560, 0.5), "PHOS": (980, 0.3), "MAGNES": (205, 0.3), "IRON": (10, 0.35), "ZINC": (8, 0.4),
    "COPPER": (1, 0.35), "SODIUM": (2400, 0.35), "POTASS": (2100, 0.3),
}  # fmt: skip

# Leading digits of a food code: servings a day, and the grams in a typical serving.
_FOODS = {
    111: (0.9, 170), 114: (0.05, 190), 115: (0.06, 260), 122: (0.2, 15), 131: (0.16, 110), 141: (0.4, 35),
    211: (0.27, 105), 221: (0.22, 55), 231: (0.015, 95), 241: (0.19, 100), 242: (0.03, 85), 252: (0.3, 50),
    261: (0.12, 100), 271: (0.4, 190), 283: (0.1, 200), 311: (0.14, 65), 321: (0.1, 95), 411: (0.1, 140),
    422: (0.12, 28), 511: (1.2, 45), 522: (0.2, 55), 532: (0.5, 50), 543: (0.3, 25), 551: (0.06, 85),
    562: (0.25, 160), 571: (0.22, 36), 581: (0.3, 230), 611: (0.07, 140), 612: (0.25, 190), 621: (0.025, 30),
    631: (0.4, 130), 641: (0.1, 210), 711: (0.5, 105), 721: (0.09, 90), 731: (0.1, 60), 741: (0.35, 60),
    751: (1.0, 70), 811: (0.55, 10), 821: (0.02, 10), 831: (0.42, 22), 911: (0.7, 10), 917: (0.13, 38),
    921: (0.9, 320), 923: (0.45, 330), 924: (0.8, 350), 925: (0.17, 290), 931: (0.07, 560), 934: (0.06, 190),
}  # fmt: skip
_MILK = 111
_ADULT_DRINKS = (921, 931, 934)

ID = ["HHID", "SPNUM"]


def synthetic_extracts(seed: int) -> dict[str, pd.DataFrame]:
    random = np.random.default_rng(seed)
    persons = _persons(random, _households(random, _psus(random)))
    public = [*ID, "VARSTRAT", "VARUNIT", "REGION", "URB", "AGE", "SEX", "RACE", "PCTPOV", "WEIGHT"]
    return {"persons": persons[public], "totals": _totals(random, persons), "foods": _foods(random, persons)}


def _psus(random: np.random.Generator) -> pd.DataFrame:
    strata = []
    for region, row in enumerate(_DF, 1):
        for urb, df in enumerate(row, 1):
            sizes = [3] + [2] * (df - 2) if (region, urb) == _HAS_THREE_PSUS else [2] * df
            strata += [(region, urb, size) for size in sizes]
    rows = []
    for stratum, (region, urb, size) in enumerate(strata, 1):
        rows += [(stratum, unit, region, urb) for unit in range(1, size + 1)]
    psus = pd.DataFrame(rows, columns=["VARSTRAT", "VARUNIT", "REGION", "URB"])
    # Most PSUs have few households of a minority, and some have many.
    black = 0.05 + 0.15 * (psus.URB == 1) + 0.08 * (psus.REGION == 3)
    other = 0.03 + 0.07 * (psus.REGION == 4)
    return psus.assign(
        black=random.beta(2 * black, 2 * (1 - black)),
        other=random.beta(6 * other, 6 * (1 - other)),
        base_weight=36_000 * random.lognormal(0, 0.25, len(strata))[psus.VARSTRAT - 1],
        affluence=random.normal(0, 0.25, len(psus)),
        appetite=random.normal(0, 0.06, len(psus)),
    )


def _households(random: np.random.Generator, psus: pd.DataFrame) -> pd.DataFrame:
    homes_in_psu = 4 + random.poisson(_HOUSEHOLDS_A_PSU - 4, len(psus))
    homes = psus.loc[psus.index.repeat(homes_in_psu)].reset_index(drop=True)
    count = len(homes)
    is_black = random.random(count) < homes.black
    is_other = random.random(count) < homes.other
    race = np.select([is_black, is_other], [2, 3], default=1)
    income = np.round(250 * np.exp(homes.affluence - 0.45 * (race > 1) + random.normal(0, 0.65, count)))
    return homes.assign(
        HHID=10_001 + np.arange(count),
        RACE=race,
        PCTPOV=income.where(random.random(count) > 0.08).astype("Int64"),  # some do not report income
        WEIGHT=np.round(homes.base_weight * random.lognormal(0, 0.3, count)).astype(np.int64),
        appetite=homes.appetite + random.normal(0, 0.15, count),
    )


def _persons(random: np.random.Generator, homes: pd.DataFrame) -> pd.DataFrame:
    first = homes.assign(AGE=random.integers(19, 51, len(homes)), SEX=2)
    second = homes[random.random(len(homes)) < _SECOND_WOMAN]
    children_in_home = random.poisson(np.where(first.AGE < 38, 0.57, 0.07))
    children = homes.loc[homes.index.repeat(children_in_home)]
    persons = pd.concat(
        [
            first,
            second.assign(AGE=random.integers(19, 51, len(second)), SEX=2),
            children.assign(AGE=random.integers(1, 6, len(children)), SEX=random.integers(1, 3, len(children))),
        ]
    ).sort_values("HHID", kind="stable", ignore_index=True)
    return persons.assign(SPNUM=persons.groupby("HHID").cumcount() + 1)


def _totals(random: np.random.Generator, persons: pd.DataFrame) -> pd.DataFrame:
    size = np.where(persons.AGE < 6, 0.7 + 0.04 * persons.AGE, 1) * np.exp(persons.appetite)
    size *= random.lognormal(0, 0.35, len(persons))
    intakes = {
        name: np.round(typical * size * random.lognormal(0, spread, len(persons)), 2)
        for name, (typical, spread) in _NUTRIENTS.items()
    }
    return persons[ID].assign(**intakes)


def _foods(random: np.random.Generator, persons: pd.DataFrame) -> pd.DataFrame:
    child = (persons.AGE < 6).to_numpy()
    eaters, codes, amounts = [], [], []
    for prefix, (servings, grams) in _FOODS.items():
        times_eaten = random.poisson(servings * np.where(child, _childrens_liking(prefix), 1))
        who = np.repeat(np.arange(len(persons)), times_eaten)
        amount = grams * np.where(child[who], 0.65, 1) * random.lognormal(persons.appetite.to_numpy()[who], 0.55)
        eaters.append(who)
        amounts.append(np.round(amount, 1))
        codes.append(prefix * 100_000 + 1_000 * random.integers(0, 20, len(who)))
    eaten = persons[ID].take(np.concatenate(eaters))
    eaten = eaten.assign(FOODCODE=np.concatenate(codes), FOODAMT=np.concatenate(amounts))
    return eaten.sort_values(ID, kind="stable", ignore_index=True)


def _childrens_liking(prefix: int) -> float:
    """A child's servings of the food for each of a woman's."""
    if prefix in _ADULT_DRINKS:
        return 0
    return 2.5 if prefix == _MILK else 0.9
