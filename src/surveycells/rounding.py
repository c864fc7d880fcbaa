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


def rounded_text(value: float, decimals: int) -> str:
    """With thousands marks. Far from a half, Python's own rounding is the same, and several times as quick."""
    if 0 <= decimals <= 10:
        scaled = abs(float(value)) * 10**decimals
        if 1 <= scaled < 1e9 and abs(scaled % 1 - 0.5) > 1e-4:
            return f"{value:,.{decimals}f}"
    return f"{rounded(value, decimals):,f}"


def rounded_to_figures(value: float, figures: int) -> float:
    return float(Context(prec=figures, rounding=ROUND_HALF_UP).plus(_decimal(value)))
