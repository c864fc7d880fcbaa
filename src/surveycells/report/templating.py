"""The Jinja environment of a report, with its filters and helpers."""

from functools import cache
from pathlib import Path

import jinja2
from markupsafe import Markup

from surveycells.keys.wording import condition_in_words
from surveycells.printing import charts, drawing, estimate_charts, line_charts, measures, model, numbers, typesetting
from surveycells.report.plain_templating import plain_environment
from surveycells.text_encoding import decode_text


@cache
def environment() -> jinja2.Environment:
    jinja = plain_environment()
    formats = (
        numbers.fixed,
        numbers.percent,
        numbers.threshold,
        numbers.counted,
        numbers.in_words,
        numbers.persons,
        numbers.significant,
    )
    jinja.filters |= {function.__name__: function for function in (*formats, in_units, with_code, condition_in_words)}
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


def with_code(text: str) -> Markup:
    """Sets what stands between backticks as code."""
    return Markup().join(
        Markup("<code>{}</code>").format(part) if at % 2 else part for at, part in enumerate(text.split("`"))
    )


def stylesheet(path: Path | None) -> Markup:
    """`<` is escaped as CSS does it, so that the text cannot close its style element."""
    return Markup(decode_text(path.read_bytes(), path.name).replace("</", "<\\/") if path and path.is_file() else "")
