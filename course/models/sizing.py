"""The search behind `smallest` and `largest`.

Each target is taken to change its answer once as the parameter grows. Targets may pull in
opposite directions, as blocking and delay do on a capacity.
"""

import dataclasses
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from course.models import validation as check
from course.models.display import MEANINGS, SPECIAL
from course.models.errors import TooLargeError, UnstableQueueError

COUNTS = ("servers", "capacity", "channels", "guard", "population")
NEVER_ABOVE = {"servers": "capacity", "guard": "channels"}
NEVER_BELOW = {larger: smaller for smaller, larger in NEVER_ABOVE.items()}

Test = Callable[[Any], bool]


class Search:
    """One parameter of one model, and the targets that it must meet."""

    def __init__(self, model: Any, name: str, tests: tuple[Test, ...], bounds: dict[str, Any]):
        values = {field.name: getattr(model, field.name) for field in dataclasses.fields(model)}
        sizable = [
            key
            for key, value in values.items()
            if type(value) in (int, float) or (key == "capacity" and value is None)
        ]
        if name not in sizable:
            choices = ", ".join(map(repr, sizable)) or "this model has none"
            raise check.refuse("the parameter to size", name, f"a single number ({choices})")
        self.model, self.name, self.whole = model, name, name in COUNTS
        self.unsolved: dict[float, TooLargeError] = {}
        self.targets = [("the target", test) for test in tests]
        self.targets += [self._target(measure, bound) for measure, bound in bounds.items()]
        if not self.targets or not all(map(callable, tests)):
            raise ValueError(
                "Give a target: a bound such as p_wait=0.2, or a function such as "
                "lambda model: model.wait.sf(20) <= 0.2."
            )
        # A range ends either where the model does ("closed"), or where the search gives up.
        if self.whole:
            ceiling = values.get(NEVER_ABOVE.get(name, ""))
            self.low = 0 if name == "guard" else values.get(NEVER_BELOW.get(name, "")) or 1
            self.high = ceiling or getattr(model, "_size_limit", check.SIZE_LIMIT)
            self.closed = ceiling is not None
        else:
            self.closed = name.startswith("p_")
            self.low = (values[name] or 1.0) * 2.0**-40
            self.high = 1.0 if self.closed else (values[name] or 1.0) * 2.0**40

    def smallest(self) -> Any:
        """The model at the first value that meets every target."""
        value = self._first()
        if not self.whole and value == self.low:
            raise ValueError(
                f"There is no smallest {self.name}: even {value:.3g} meets the target."
            )
        return self._at(value)

    def largest(self) -> Any:
        """The model at the last value that meets every target."""
        edge = self._edge(self._first(), lambda value: not self._meets_all(value))
        if edge is None and not self.closed:
            raise ValueError(
                f"There is no largest {self.name}: even {self.high:,.7g} meets the target."
            )
        return self._at(self.high if edge is None else edge[0])

    def _target(self, measure: str, bound: Any) -> tuple[str, Test]:
        if callable(bound):
            return measure, bound
        known = [name for name in MEANINGS if name not in SPECIAL or name in self.model._extras]
        if measure not in known:
            raise check.refuse("a target", measure, "one of " + ", ".join(known))
        limit = (check.probability if measure[:2] == "p_" else check.non_negative)(measure, bound)
        # A count that meets the bound exactly must not miss it by rounding.
        margin = 1 + 1e-13 * self.whole
        return f"{measure} <= {limit:g}", lambda model: getattr(model, measure) <= limit * margin

    def _at(self, value: float) -> Any:
        return dataclasses.replace(self.model, **{self.name: value})

    def _meets(self, test: Test, value: float) -> bool:
        try:
            verdict = test(self._at(value))
        except UnstableQueueError:
            return False
        except TooLargeError as error:  # a vast queue, on the way to the answer
            self.unsolved[value] = error
            return False
        if not isinstance(verdict, bool | np.bool_):
            wanted = "True or False, as from lambda model: model.W <= 2"
            raise check.refuse("a target function's answer", verdict, wanted)
        return bool(verdict)

    def _meets_all(self, value: float) -> bool:
        return all(self._meets(test, value) for _, test in self.targets)

    def _zero_meets_all(self) -> bool:
        try:
            self._at(0.0)
        except ValueError:
            return False
        return self._meets_all(0.0)

    def _first(self) -> float:
        """Move up past each target that fails. If one fails again, the targets conflict."""
        if not self.whole and self._zero_meets_all():
            return 0.0
        value = self.low
        for _, test in self.targets:
            if not self._meets(test, value):
                edge = self._edge(value, lambda other: self._meets(test, other))  # noqa: B023
                value = edge[1] if edge else value
        if not self._meets_all(value):
            wanted = " and ".join(label for label, _ in self.targets)
            raise ValueError(
                f"No value of {self.name} up to {self.high:,.7g} meets {wanted}. "
                "Relax the target, or change another parameter."
            )
        return value

    def _steps(self, start: float) -> Iterator[float]:
        """Values above `start`: counts one by one at first, and then in doubling strides."""
        value = start
        while value < self.high:
            if self.whole:
                value += 1 if value - start < 32 else value - start
            else:
                value = max(2 * value, self.low)
            yield min(value, self.high)

    def _edge(self, start: float, found: Callable[[float], bool]) -> tuple[float, float] | None:
        """The neighbouring values, from `start` up, between which `found` becomes true."""
        before = start
        for after in self._steps(start):
            if found(after):
                break
            before = after
        else:
            return None
        for _ in range(64):
            middle = (before + after) // 2 if self.whole else (before + after) / 2
            if middle in (before, after):
                break
            before, after = (before, middle) if found(middle) else (middle, after)
        for value in self.unsolved.keys() & {before, after}:  # our limit, not the target's edge
            raise self.unsolved[value]
        return before, after
