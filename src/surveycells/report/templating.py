"""The Jinja environment. It escapes every value, and no text of a release is ever a template."""

import datetime
from functools import cache
from pathlib import Path

import jinja2
from markupsafe import Markup

from surveycells.keys.wording import condition_in_words
from surveycells.printing import charts, drawing, estimate_charts, line_charts, measures, model, numbers, typesetting
from surveycells.text_encoding import decode_text

_MONTHS = "January February March April May June July August September October November December"


@cache
def environment() -> jinja2.Environment:
    jinja = jinja2.Environment(
        loader=jinja2.ChoiceLoader(
            [jinja2.PackageLoader("surveycells.report"), jinja2.PackageLoader("surveycells", "analyses")]
        ),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    formats = (
        numbers.fixed,
        numbers.percent,
        numbers.threshold,
        numbers.counted,
        numbers.in_words,
        numbers.persons,
        numbers.significant,
    )
    jinja.filters |= {
        function.__name__: function for function in (*formats, in_units, long_date, with_code, condition_in_words)
    }
    jinja.globals["chart_width"] = charts.WIDTH
    jinja.globals["figure_width"] = drawing.WIDTH
    jinja.globals |= {"line_chart": line_charts, "estimate_charts": estimate_charts, "typesetting": typesetting}
    jinja.globals |= {"head_rows": model.head_rows, "page_width": measures.page_width}
    return jinja


@jinja2.pass_context
def in_units(context: jinja2.runtime.Context, text: str) -> str:
    """Our own words, with the release's name for persons. That name holds nothing that HTML must escape."""
    reworded = context["release"].report.units.reworded(str(text))
    return Markup(reworded) if isinstance(text, Markup) else reworded


def long_date(date: datetime.date | str) -> str:
    """In English, whatever the locale."""
    day = datetime.date.fromisoformat(str(date))
    return f"{day.day} {_MONTHS.split()[day.month - 1]} {day.year}"


def with_code(text: str) -> Markup:
    """Sets what stands between backticks as code."""
    return Markup().join(
        Markup("<code>{}</code>").format(part) if at % 2 else part for at, part in enumerate(text.split("`"))
    )


def stylesheet(path: Path | None) -> Markup:
    """`<` is escaped as CSS does it, so that the text cannot close its style element."""
    return Markup(decode_text(path.read_bytes(), path.name).replace("</", "<\\/") if path and path.is_file() else "")
