"""Runs a native reader in a process of its own, as a damaged file can crash it, hang it or exhaust the memory."""

import faulthandler
import os
import pickle
import signal
import warnings
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import NoReturn, TypeVar

from surveycells import limits
from surveycells.errors import InputError
from surveycells.extracts.readers.source import damaged

T = TypeVar("T")
_NO_MEMORY = "its reader asked for more memory than such a file needs, or than is free"


def isolated(read: Callable[[], T], name: str, size: int) -> T:
    """`size`, in bytes, sets the allowance. Only processor time counts, so a slow disk or a busy machine does not.

    The result must pickle. Doubts raised in `read` are lost.
    """
    if not hasattr(os, "fork"):
        return read()
    receiving, sending = os.pipe()
    with warnings.catch_warnings(action="ignore", category=DeprecationWarning):  # the child uses no other thread
        child = os.fork()
    if not child:
        os.close(receiving)
        _serve(read, name, size, sending)
    os.close(sending)
    try:
        with os.fdopen(receiving, "rb") as pipe, suppress(EOFError, pickle.UnpicklingError):
            outcome: T | InputError = pickle.load(pipe)
            if isinstance(outcome, InputError):
                raise outcome
            return outcome
    except BaseException:
        os.kill(child, signal.SIGKILL)
        raise
    finally:
        _, status = os.waitpid(child, 0)
        ended_by = -os.waitstatus_to_exitcode(status)
    causes: dict[int, str] = {signal.SIGPROF: "its reader did not finish", signal.SIGKILL: _NO_MEMORY}
    raise damaged(name, causes.get(ended_by, "its reader crashed"))


def _serve(read: Callable[[], object], name: str, size: int, sending: int) -> NoReturn:
    try:
        try:
            _confine(size)
            outcome = read()
        except InputError as error:
            outcome = error
        except MemoryError:
            outcome = damaged(name, _NO_MEMORY)
        except BaseException as error:  # a panic in Rust is no Exception
            outcome = damaged(name, error)
        with os.fdopen(sending, "wb") as pipe:
            pickle.dump(outcome, pipe, pickle.HIGHEST_PROTOCOL)
    finally:
        os._exit(0)


def _confine(size: int) -> None:
    import resource  # Windows has none

    faulthandler.disable()
    for stream in (1, 2):
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream)
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))  # a core dump would hold persons' data
    signal.signal(signal.SIGPROF, signal.SIG_DFL)
    signal.setitimer(signal.ITIMER_PROF, limits.READER_SECONDS + size / limits.READER_BYTES_A_SECOND)
    with suppress(OSError, ValueError):  # not Linux, or under a lower limit already
        in_use = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
        most = in_use + limits.READER_MEMORY_BYTES + limits.READER_MEMORY_FACTOR * size
        resource.setrlimit(resource.RLIMIT_AS, (most, most))
