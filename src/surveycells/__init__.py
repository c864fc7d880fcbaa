"""Estimates from a complex survey, with Kott's diagnostics and Choi's intracluster correlation.

The names in `__all__` are the public interface. Every submodule is private and may change.
"""

from typing import TYPE_CHECKING, Any

from surveycells.errors import InputError, InputWarning
from surveycells.places import WORKFLOW

if TYPE_CHECKING:
    from surveycells.api import Tables, analyse

__all__ = ["SNAKEFILE", "InputError", "InputWarning", "Tables", "analyse"]

SNAKEFILE = str(WORKFLOW / "Snakefile")


def __getattr__(name: str) -> Any:
    """Import pandas only when it is needed: Snakemake imports this package on every run."""
    if name not in __all__:
        raise AttributeError(f"module 'surveycells' has no attribute '{name}'")
    from surveycells import api

    return getattr(api, name)
