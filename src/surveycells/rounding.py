"""The one way in which a figure is rounded for print: half away from zero, on its decimal value."""

from decimal import MAX_PREC, ROUND_HALF_UP, Context, Decimal

_HALF_AWAY = Context(prec=MAX_PREC, rounding=ROUND_HALF_UP)


def _decimal(value: float) -> Decimal:
    """Its first 15 digits, as a spreadsheet takes them. So 2.675 is a half, though its float is a little less."""
    return Decimal(f"{value:.15g}")


def rounded(value: float, decimals: int) -> Decimal:
    """Of a finite number. A zero has no sign."""
    result = _decimal(value).quantize(Decimal(1).scaleb(-decimals), context=_HALF_AWAY)
    return result if result else result.copy_abs()


def rounded_to_figures(value: float, figures: int) -> float:
    return float(Context(prec=figures, rounding=ROUND_HALF_UP).plus(_decimal(value)))
