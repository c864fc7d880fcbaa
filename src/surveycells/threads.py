"""How many threads a step may use, and work on batches in a thread of its own."""

import os
from collections.abc import Generator, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context
from typing import TypeVar

T = TypeVar("T")


def allowed_threads() -> int:
    """Snakemake sets OMP_NUM_THREADS to the rule's threads."""
    allowed = os.environ.get("OMP_NUM_THREADS", "")
    return max(int(allowed), 1) if allowed.isdecimal() else min(os.cpu_count() or 1, 4)


def one_ahead(batches: Iterator[T]) -> Generator[T, None, None]:
    """The same batches and errors in the same order, each made while the caller works on the one before.

    No batch is None. Only one of the two sides may raise doubts, or their order would be left to chance.
    """
    if allowed_threads() == 1:
        yield from batches
        return
    context = copy_context()

    def make_next() -> T | None:
        return context.run(lambda: next(batches, None))

    batch = next(batches, None)
    with ThreadPoolExecutor(1) as thread:
        while batch is not None:
            coming = thread.submit(make_next)
            yield batch
            batch = coming.result()
