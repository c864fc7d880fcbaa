"""A column that must hold numbers."""

import numpy as np
import pandas as pd
import pyarrow as pa

from surveycells.errors import InputError, rows_named
from surveycells.keys.codes import NUMBER

_READABLE = rf"{NUMBER}(?:e[+-]?[0-9]+)?|[+-]?inf(?:inity)?"
_XPT_ZERO = 16.0**-65  # what pandas makes of a zero in a SAS transport file: 5.397605e-79


def to_numbers(column: pd.Series, file: str) -> pd.Series:
    if pd.api.types.is_numeric_dtype(column):
        return column.astype(np.float64)
    try:
        numbers = _parsed(column)
        if not (lacking := np.isnan(numbers)).any() or lacking.sum() == column.isna().sum():
            return pd.Series(with_true_zeros(numbers), index=column.index, name=column.name, copy=False)
    except pa.ArrowInvalid:
        pass
    text = column.str.lower().str.replace("−", "-").replace({"true": "1", "false": "0"})
    faulty = column[text.notna() & ~text.str.fullmatch(_READABLE)]
    if len(faulty):
        value = faulty.iloc[0][:60]
        advice = "Correct it, or declare it under `missing_codes`"
        if "," in value:
            advice += ", or set `decimal`"
        raise InputError(
            f"{file}, column {column.name}, {rows_named(faulty.index.tolist())}: '{value}' is not a number. {advice}."
        )
    return pd.Series(with_true_zeros(_parsed(text.str.removeprefix("+"))), index=column.index, name=column.name)


def with_true_zeros(numbers: np.ndarray) -> np.ndarray:
    tiny = (numbers > 0.99 * _XPT_ZERO) & (numbers < 1.01 * _XPT_ZERO)
    return np.where(tiny, 0.0, numbers) if tiny.any() else numbers


def _parsed(text: pd.Series) -> np.ndarray:
    return np.asarray(pa.array(text.array, from_pandas=True).cast(pa.float64()).to_numpy(zero_copy_only=False))
