"""How a command ends when something goes wrong that is no fault of its input.

Exit codes 0, 1 and 3 are answers, so no such failure may use them. This module must work when
imports no longer do, so it needs next to none.
"""

import os
import sys
from collections.abc import Callable

SYSTEM_ERROR, INTERNAL_ERROR = 2, 70  # 70 is EX_SOFTWARE in sysexits.h
INTERRUPTED = 130  # what a shell reports for SIGINT
TRACEBACK_SWITCH = "EXACTEFS_TRACEBACK"


def guarded(program: Callable[[], int]) -> int:
    """The program's exit code, or that of whatever stopped it."""
    set_native_exit = None
    try:
        if set_native_exit := _native_exit_setter():
            set_native_exit(SYSTEM_ERROR)
        code = program()
    except KeyboardInterrupt:
        code = INTERRUPTED
    except BaseException as error:
        code = report_failure(error)
    if set_native_exit:
        set_native_exit(code)
    return code


def _native_exit_setter() -> Callable[[int], object] | None:
    """Under a limit on memory: a function that fixes the code with which C's `exit` ends.

    numpy's OpenBLAS calls `exit(1)` when it cannot allocate, which Python never sees. C runs its
    exit handlers last first, so the latest `_exit` to be registered decides.
    """
    if sys.platform != "linux":
        return None
    from resource import RLIM_INFINITY, RLIMIT_AS, RLIMIT_DATA, getrlimit

    if getrlimit(RLIMIT_AS)[0] == getrlimit(RLIMIT_DATA)[0] == RLIM_INFINITY:
        return None
    from ctypes import CDLL, c_void_p

    library = CDLL(None)
    register, leave = library["__cxa_atexit"], library["_exit"]
    return lambda code: register(leave, c_void_p(code), None)


def report_failure(error: BaseException) -> int:
    """Say in one line what went wrong, and return the exit code."""
    code = INTERNAL_ERROR
    try:
        mendable = _system_fault(error)
        code = SYSTEM_ERROR if mendable else INTERNAL_ERROR
        message = mendable or f"internal error: {_summary(error)}. This is a bug in exactefs."
        if os.environ.get(TRACEBACK_SWITCH):
            sys.__excepthook__(type(error), error, error.__traceback__)
        else:
            message += f" For the traceback, run again with {TRACEBACK_SWITCH}=1."
        sys.stderr.write(f"{message}\n")
        sys.stderr.flush()
    except Exception:  # with no memory or no standard error, the code is all that can be said
        pass
    return code


def _system_fault(error: BaseException) -> str | None:
    """The message for a failure that the user can mend, even where another error wraps it."""
    if error.__cause__ is not None and (deeper := _system_fault(error.__cause__)):
        return deeper
    if isinstance(error, MemoryError) or "failed to map segment" in str(error):
        return "out of memory. Free some, or use a smaller instance or fewer workers."
    if isinstance(error, OSError):
        place = f" ({error.filename!r})" if isinstance(error.filename, str) else ""
        cause = error.strerror or _summary(error)
        advice = " Raise `ulimit -n`, or use fewer workers." * ("open files" in cause)
        return f"system error: {cause}{place}.{advice}"
    if isinstance(error, RuntimeError) and "can't start new thread" in str(error):
        return "system error: no more threads can be started. Use fewer workers."
    if isinstance(error, ImportError):
        return f"a module cannot be loaded: {_summary(error)}. Install exactefs again."
    return None


def _summary(error: BaseException) -> str:
    words = " ".join("".join(x if x.isprintable() else " " for x in str(error)[:1000]).split())
    shown = words if len(words) <= 200 else words[:200] + " ..."
    return f"{type(error).__name__}: {shown}".rstrip(": .")
