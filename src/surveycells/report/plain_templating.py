"""The Jinja environment without the filters of a report. It escapes every value, and no text is ever a template."""

import datetime

import jinja2

_MONTHS = "January February March April May June July August September October November December"


def plain_environment() -> jinja2.Environment:
    jinja = jinja2.Environment(
        loader=jinja2.ChoiceLoader(
            [jinja2.PackageLoader("surveycells.report"), jinja2.PackageLoader("surveycells", "analyses")]
        ),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        optimized=False,  # a template is rendered about once, so compiling it takes the longer
    )
    jinja.filters["long_date"] = long_date
    return jinja


def long_date(date: datetime.date | str) -> str:
    """In English, whatever the locale."""
    day = datetime.date.fromisoformat(str(date))
    return f"{day.day} {_MONTHS.split()[day.month - 1]} {day.year}"
