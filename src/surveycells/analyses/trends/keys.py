"""The `trends` section."""

from pydantic import Field

from surveycells.keys.section import OneOrMore, Section


class Trend(Section):
    items: OneOrMore[str] = Field(min_length=1, description="The items to follow over the pool's releases.")
    tables: OneOrMore[str] = Field(min_length=1, description="The tables in whose cells to follow them.")


Keys = dict[str, Trend]


class TrendsSection(Section):
    trends: Keys = Field({}, description="In a pool: linear changes over its releases, by name.")
