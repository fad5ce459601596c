"""Customers per CPU second, mean wait included, beside SimPy and Ciw in the same run.

python benchmarks/simulation.py [--customers N] [--peer-customers N] [--memory]
"""

import argparse
import platform
import random
import sys
import time
from collections.abc import Callable, Generator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import partial
from statistics import fmean
from typing import Any

import ciw
import numpy as np
import simpy

import course


@dataclass(frozen=True)
class Case:
    """Poisson classes, the first with the highest priority, and exponential service of mean 1."""

    name: str
    rates: tuple[float, ...]
    servers: int = 1
    capacity: int | None = None

    def model(self) -> Any:
        if len(self.rates) > 1:
            services = [course.exponential(mean=1)] * len(self.rates)
            return course.Priority(arrival_rates=self.rates, services=services)
        station = {"arrival_rate": self.rates[0], "service_rate": 1, "servers": self.servers}
        if self.capacity:
            return course.MMcK(**station, capacity=self.capacity)
        return course.MMc(**station)


CASES = [
    Case("M/M/1", (0.8,)),
    Case("M/M/5", (4.0,), servers=5),
    Case("M/M/3/10", (2.7,), servers=3, capacity=10),
    Case("Two priority classes", (0.3, 0.5)),
]


def ours(case: Case, customers: int) -> float:
    return case.model().simulate(customers=customers, seed=1).Wq


def with_simpy(case: Case, customers: int) -> float:
    rng, env, waits = random.Random(1), simpy.Environment(), []
    ranked, rate = len(case.rates) > 1, sum(case.rates)
    desk: Any = (simpy.PriorityResource if ranked else simpy.Resource)(env, case.servers)

    def customer() -> Generator[Any, Any, None]:
        arrival = env.now
        request = desk.request(rng.random() * rate > case.rates[0]) if ranked else desk.request()
        with request:
            yield request
            waits.append(env.now - arrival)
            yield env.timeout(rng.expovariate(1))

    def source() -> Generator[Any, Any, None]:
        for _ in range(customers):
            yield env.timeout(rng.expovariate(rate))
            if case.capacity is None or desk.count + len(desk.queue) < case.capacity:
                env.process(customer())

    env.process(source())
    env.run()
    return fmean(waits)


def with_ciw(case: Case, customers: int) -> float:
    ciw.seed(1)
    rates = {f"Class {i}": rate for i, rate in enumerate(case.rates)}
    network = ciw.create_network(
        arrival_distributions={name: [ciw.dists.Exponential(r)] for name, r in rates.items()},
        service_distributions={name: [ciw.dists.Exponential(1)] for name in rates},
        priority_classes={name: i for i, name in enumerate(rates)},
        number_of_servers=[case.servers],
        queue_capacities=[case.capacity - case.servers if case.capacity else float("inf")],
    )
    run = ciw.Simulation(network)
    run.simulate_until_max_customers(customers, method="Arrive")
    return fmean(record.waiting_time for record in run.get_all_records(only=["service"]))


def timed(run: Callable[[int], float], customers: int, repeats: int) -> tuple[float, float]:
    """The best speed of a few runs, and the mean wait."""
    run(1000)  # imports are not part of the race
    best = float("inf")
    for _ in range(repeats):
        began = time.process_time()
        wait = run(customers)
        best = min(best, time.process_time() - began)
    return customers / max(best, time.get_clock_info("process_time").resolution), wait


def race(customers: int, peer_customers: int, repeats: int) -> None:
    print(f"Python {platform.python_version()}, NumPy {np.__version__}, ", end="")
    print(f"SimPy {simpy.__version__}, Ciw {ciw.__version__}; best of {repeats}")
    print(f"{customers:,} customers here, {peer_customers:,} for the peers\n")
    print(
        "| Queue | Ours /s | SimPy /s | Ciw /s | × SimPy | × Ciw | Wq: formula, ours, SimPy, Ciw |"
    )
    print("|---|---|---|---|---|---|---|")
    for case in CASES:
        runs = (ours, customers), (with_simpy, peer_customers), (with_ciw, peer_customers)
        speeds, waits = zip(*(timed(partial(f, case), n, repeats) for f, n in runs), strict=True)
        cells = [f"{speed:,.0f}" for speed in speeds] + [f"{speeds[0] / s:.0f}" for s in speeds[1:]]
        cells.append(", ".join(f"{wait:.3f}" for wait in (case.model().Wq, *waits)))
        print(f"| {case.name} | {' | '.join(cells)} |", flush=True)


def peak(case: Case, customers: int) -> tuple[float, float]:
    """The CPU seconds of a run, and the process's peak MB once its measures have been read."""
    began = time.process_time()
    log = case.model().simulate(customers=customers, seed=1)
    seconds = time.process_time() - began
    repr(log), log.interval("Wq")
    if sys.platform == "win32":
        import psutil

        return seconds, psutil.Process().memory_info().peak_wset / 1e6
    import resource

    unit = 1 if sys.platform == "darwin" else 1024
    return seconds, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e6


def memory(customers: int) -> None:
    print(f"{customers:,} customers, with every measure and an interval, each in a new process\n")
    print("| Queue | CPU seconds to simulate | Peak MB |\n|---|---|---|")
    with ProcessPoolExecutor(1, max_tasks_per_child=1) as pool:
        for case in CASES:
            seconds, megabytes = pool.submit(peak, case, customers).result()
            print(f"| {case.name} | {seconds:.2f} | {megabytes:.0f} |", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--customers", type=int, default=1_000_000)
    parser.add_argument("--peer-customers", type=int, default=100_000)
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--memory", action="store_true", help="measure memory in place of speed")
    options = parser.parse_args()
    if options.memory:
        memory(options.customers)
    else:
        race(options.customers, options.peer_customers, options.repeats)
