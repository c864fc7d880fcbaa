"""The first page's figures: the headline items in the largest cell."""

from typing import Any

from surveycells.keys.wording import condition_in_words
from surveycells.printing.figures import entry, marks
from surveycells.printing.footnotes import Footnotes, symbol_meanings
from surveycells.printing.numbers import ABSENT
from surveycells.printing.published import Published

_MOST = 6


def view(published: Published) -> dict[str, Any] | None:
    release, items = published.release, published.release.headline_items[:_MOST]
    rows = published.estimates[published.estimates["item"].isin(items)].dropna(subset=["estimate", "n"])
    sizes = rows.groupby(["table", "cell"], sort=False)["n"].agg(["size", "max"])
    if sizes.empty:
        return None
    key = max(sizes.index, key=lambda key: (*sizes.loc[key][::-1], key[0] not in release.standardize))
    notes, tiles = Footnotes(symbol_meanings(release)), []
    for name in items:
        item, row = published.formats[name], published.figures.of_item(name).get(key)
        if row and (estimate := entry(row, "estimate", item)).values:
            interval, among = entry(row, "interval", item).text, release.items[name].among
            detail = [item.statistic_name, "no interval" if interval == ABSENT else interval]
            detail += [f"among persons whose {condition_in_words(among, release.variable_labels)}"] if among else []
            percent = item.unit if item.unit == "%" else ""
            tile = {"estimate": estimate.text + percent, "unit": "" if percent else item.unit, "label": item.label}
            tiles.append(tile | {"marks": marks(row, "interval", True, notes), "detail": ", ".join(detail)})
    standard = release.standardize.get(key[0])
    cell = key[1] if key[1].startswith(key[0]) or len(release.tables[key[0]].dimensions) > 1 else f"{key[1]} ({key[0]})"
    return {
        "cell": f"{cell}. {standard.in_words}" if standard else cell,
        "tiles": tiles,
        "persons": sizes.loc[key, "max"],
        "footnotes": notes.listed(),
    }
