"""Queueing theory, hands on: formulas, simulations and measured logs that answer to the same words.

Each name below is imported on first use, so ``import course`` stays quick.
"""

from importlib import import_module
from typing import Any

_HOMES = {
    "models": """
        MM1 MMc MMcc MM1K MMcK MGInf FiniteSource ErlangA BirthDeath BernoulliQueue MG1 GM1 GGc
        MMPPQueue Priority GuardChannel OpenNetwork ClosedNetwork
        UnstableQueueError NoFormulaError
        erlang_b erlang_c kendall exponential deterministic erlang uniform gamma
        hyperexponential lognormal discrete empirical mmpp
    """,
    "simulation": "Log simulate replay compare",
    "data": "read_log fit",
    "explorers": "explore Explorer Slider",
    "checking": "exercise exercises practice progress",
}
_HOME_OF = {name: home for home, names in _HOMES.items() for name in names.split()}

__all__ = list(_HOME_OF)


def __getattr__(name: str) -> Any:
    if name not in _HOME_OF:
        raise AttributeError(f"module 'course' has no attribute {name!r}")
    return getattr(import_module(f"course.{_HOME_OF[name]}"), name)


def __dir__() -> list[str]:
    return __all__
