"""Reading and diagnosing measured logs."""

from importlib import import_module
from typing import Any

# Found on first use, so that `course.data.text` can be had without numpy and scipy.
_HOME_OF = {
    "read_log": "reading",
    "practice_log": "reading",
    "fit": "diagnosis",
    "Fit": "diagnosis",
}

__all__ = list(_HOME_OF)


def __getattr__(name: str) -> Any:
    if name not in _HOME_OF:
        raise AttributeError(f"module 'course.data' has no attribute {name!r}")
    return getattr(import_module(f"course.data.{_HOME_OF[name]}"), name)
