"""A chapter of the report."""

from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Chapter:
    id: str  # its anchor, and the name under which its template finds `content`
    title: str
    position: int  # the sample is at 10, the estimates at 40, the reference at 80 and the appendices from 100
    template: str
    content: Any = None
