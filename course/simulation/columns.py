"""Checking a Log's arrays, and filling in those that were left out."""

from __future__ import annotations

import math
import reprlib
from itertools import pairwise
from numbers import Real
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    from course.simulation.log import Log

Times = NDArray[np.float64]
Mask = NDArray[np.bool_]
Integers = NDArray[np.integer[Any]]

TIMES = ("arrival", "start", "departure", "service")
ARRAYS = (*TIMES, "blocked", "abandoned", "customer_class")
ROUNDING = 8 * float(np.finfo(float).eps)  # times this close, for their size, are one instant


def missing() -> Times:
    return np.empty(0)


def as_times(name: str, values: Any, *, gaps: bool = False) -> Times:
    """A copy of `values` as floats; NaN is allowed only if there may be `gaps`."""
    try:
        given = np.asarray(values)
        times = given.astype(float) if given.dtype.kind in "iufO" else None
    except (TypeError, ValueError):
        times = None
    if times is None or times.ndim != 1:
        raise ValueError(f"{name} must be a list of numbers, not {reprlib.repr(values)}.")
    refuse(np.isinf(times) if gaps else ~np.isfinite(times), name, times, "is not a finite number")
    return times


def refuse(wrong: Mask, name: str, values: Any, fault: str) -> None:
    """Name the first wrong entry, if there is one."""
    if wrong.any():
        i = int(wrong.argmax())
        raise ValueError(f"{name}[{i}] = {values[i]:.12g} {fault}.")


def require_sorted(name: str, times: Times) -> None:
    fault = (
        "is before the arrival ahead of it: sort the times (or np.cumsum them, if they are gaps)"
    )
    refuse(np.diff(times, prepend=-np.inf) < 0, name, times, fault)


def complete(log: Log, check: bool) -> dict[str, Any]:
    """The fields of a new Log, with read-only arrays of one length."""
    arrays = {name: getattr(log, name) for name in ARRAYS}
    arrays = {name: array for name, array in arrays.items() if array is not None}
    if check:
        arrays = _checked(arrays)
        servers = log.servers
        if servers is not None and not (
            isinstance(servers, Real) and servers >= 1 and (servers == math.inf or servers % 1 == 0)
        ):
            raise ValueError(f"servers must be a whole number from 1, or None, not {servers!r}.")
    count = len(arrays["arrival"])
    for name in ARRAYS[:-1]:
        if len(arrays.get(name, ())) == 0:
            arrays[name] = np.full(count, np.nan) if name in TIMES else np.zeros(count, bool)
    for array in arrays.values():
        array.flags.writeable = False
    classes = arrays.get("customer_class")
    return arrays | {
        "class_count": log.class_count
        or (0 if classes is None or not count else int(classes.max()) + 1),
        "impatient": log.impatient or bool(arrays["abandoned"].any()),
        "sittings": _sittings(log.sittings, arrays),
        "notes": (log.notes,) if isinstance(log.notes, str) else tuple(log.notes),
        "stations": tuple(log.stations),
    }


def _checked(given: dict[str, Any]) -> dict[str, Any]:
    arrival = as_times("arrival", given.pop("arrival", None))
    require_sorted("arrival", arrival)
    arrays: dict[str, Any] = {"arrival": arrival}
    for name, values in given.items():
        if name in TIMES:
            array = as_times(name, values, gaps=True)
        else:
            array = np.array(values, dtype=int if name == "customer_class" else bool)
        if array.shape == arrival.shape:
            arrays[name] = array
        elif array.size:
            raise ValueError(
                f"{name} has {array.size} entries and arrival has {arrival.size}: "
                "give one for each customer, with NaN where it is not known."
            )
    if "customer_class" in arrays:
        classes = arrays["customer_class"]
        refuse(classes < 0, "customer_class", classes, "is negative")

    start, departure, service = (
        arrays.get(name, np.full(arrival.size, np.nan)) for name in TIMES[1:]
    )
    slack = ROUNDING * np.fmax(np.abs(arrival), np.abs(departure))
    refuse(service < 0, "service", service, "is negative")
    refuse(start < arrival - slack, "start", start, "is before that customer's arrival")
    refuse(departure < arrival - slack, "departure", departure, "is before that customer's arrival")
    refuse(departure < start - slack, "departure", departure, "is before that customer's start")
    if np.isnan(start).all():
        refuse(service > departure - arrival + slack, "service", service, "exceeds the whole stay")
        start = np.maximum(departure - service, arrival)
    elif np.isnan(departure).all():
        departure = start + service
    elif np.isnan(service).all():
        service = np.maximum(departure - start, 0)
    return arrays | {"start": start, "departure": departure, "service": service}


def _sittings(given: Any, arrays: dict[str, Any]) -> tuple[tuple[float, float], ...]:
    if given is None or len(given) == 0:
        if len(arrays["arrival"]) == 0:
            return ((0.0, 0.0),)
        last = np.nanmax([np.fmax.reduce(arrays[name]) for name in TIMES[:3]])
        return ((float(arrays["arrival"][0]), float(last)),)
    try:
        sittings = tuple((float(begin), float(end)) for begin, end in given)
    except (TypeError, ValueError):
        sittings = ((math.nan, math.nan),)
    edges = [edge for sitting in sittings for edge in sitting]
    if not all(-math.inf < a <= b < math.inf for a, b in pairwise(edges)):
        raise ValueError(
            f"sittings must be (from, to) pairs, in order and apart, not {reprlib.repr(given)}."
        )
    return sittings
