"""A Log of every sort that a picture must cope with. All are simulated."""

import math
from dataclasses import replace
from functools import cache

import numpy as np

import course


def station(load, customers=200, warmup=None, **options):
    gaps, work = course.exponential(rate=load), course.exponential(mean=1)
    return course.simulate(
        interarrival=gaps, service=work, customers=customers, seed=2, warmup=warmup, **options
    )


def simulated(model, **parameters):
    return getattr(course, model)(**parameters).simulate(customers=300, seed=1)


def by_class(discipline, servers=1):
    rng = np.random.default_rng(3)
    return course.replay(
        arrival_times=rng.exponential(1 / servers, 24).cumsum(),
        service_times=rng.exponential(1.3, 24),
        classes=rng.integers(0, 3, 24),
        discipline=discipline,
        servers=servers,
    )


def measured(*columns, shift=0.0):
    log = station(1.8, 25, warmup=0, servers=2)
    times = {name: getattr(log, name) + shift for name in ("arrival", *columns)}
    return course.Log(**times, unit="s")


def two_days():
    one = measured("start", "departure")
    both = {
        name: np.r_[getattr(one, name), getattr(one, name) + 86_400]
        for name in ("arrival", "start", "departure")
    }
    both["departure"][[3, 30]] = np.nan
    return course.Log(**both, sittings=[(0, 30), (86_400, 86_430)])


_MAKERS = {
    "by hand": lambda: course.replay(arrival_times=[0, 1, 2, 7], service_times=[3, 2, 1, 1]),
    "three servers": lambda: station(2.7, servers=3),
    "finite room": lambda: station(1.6, capacity=4),
    "loss": lambda: station(5, servers=5, capacity=5),
    "guard": lambda: simulated(
        "GuardChannel",
        new_call_rate=6,
        handoff_rate=4,
        completion_rate=0.5,
        mobility_rate=0.5,
        channels=8,
        guard=2,
    ),
    "impatient": lambda: simulated(
        "ErlangA", arrival_rate=4, service_rate=1, servers=2, abandonment_rate=0.6
    ),
    "priority": lambda: by_class("priority"),
    "preemptive": lambda: by_class("preemptive", servers=2),
    "one class of several": lambda: by_class("preemptive").classes[2],
    "sharing": lambda: station(0.9, discipline="ps"),
    "last come": lambda: station(1.2, warmup=30, discipline="lcfs"),
    "forty servers": lambda: station(39, servers=40),
    "a thousand servers": lambda: station(990, servers=1000, warmup=9000),
    "infinite servers": lambda: station(12, servers=math.inf),
    "long line": lambda: station(2, 20_000, warmup=3000),
    "network": lambda: simulated(
        "OpenNetwork", arrival_rates=[1, 0], routing=[[0, 1], [0.2, 0]], service_rates=[2, 2]
    ),
    "arrivals only": lambda: measured(),
    "no starts": lambda: measured("departure"),
    "no departures": lambda: measured("start"),
    "clock times": lambda: measured("start", "departure", shift=1.7e9),
    "two days": two_days,
    "all at once": lambda: course.replay(arrival_times=[0] * 500, service_times=[1] * 500),
    "no service": lambda: course.replay(arrival_times=[1, 1, 2], service_times=[0, 0, 0]),
    "one instant": lambda: course.Log(arrival=[5.0]),
    "nobody": lambda: replace(course.Log(arrival=[]), sittings=[(0, 10)]),
}
NAMES = list(_MAKERS)


@cache
def varied_log(name):
    return _MAKERS[name]()
