"""A Log of measured data, whatever is missing from it."""

import copy
import csv
import pickle
from dataclasses import replace
from math import nan

import numpy as np
import pytest

from course import Log, replay


@pytest.fixture
def log():
    return Log(arrival=[0, 1, 2], start=[0, 2, 3], departure=[2, 3, 5], servers=1, unit="s")


def test_any_two_columns_give_the_third(log):
    assert log.service.tolist() == [2, 1, 2]
    assert Log(arrival=log.arrival, start=log.start, service=log.service).W == log.W
    assert Log(arrival=log.arrival, departure=log.departure, service=log.service).Wq == log.Wq


def test_arrivals_alone():
    log = Log(arrival=[0, 1, 4])
    assert log.arrival_rate == 0.75
    for name in ["L", "Lq", "W", "Wq", "throughput", "p_wait", "number", "wait"]:
        with pytest.raises(ValueError, match="needs (start|departure) times"):
            getattr(log, name)
    assert "0.75" in repr(log) and "0.75" in log._repr_html_()


def test_arrivals_and_departures_only():
    log = Log(arrival=[0, 1], departure=[2, 4])
    assert (log.L, log.W, log.throughput) == (1.25, 2.5, 0.5)
    with pytest.raises(ValueError, match="Wq needs start times"):
        log.interval("Wq")
    with pytest.raises(ValueError, match="number of servers"):
        _ = log.utilization


def test_unfinished_customers_stay_until_their_sitting_ends():
    log = Log(
        arrival=[0, 1, 2, 100],
        start=[0, 3, nan, 100],
        departure=[3, nan, nan, 101],
        servers=1,
        sittings=[(0, 5), (100, 105)],
    )
    assert (log.duration, log.arrival_rate, log.throughput) == (10, 0.4, 0.2)
    assert (log.L, log.Lq, log.utilization, log.W) == (1.1, 0.5, 0.6, 2)
    assert log.number.pmf([0, 1, 2, 3]) == pytest.approx([0.4, 0.2, 0.3, 0.1])


def test_a_window_counts_only_what_falls_within_it(log):
    window = replace(log, sittings=[(1.5, 3.5)])
    assert (window.L, window.throughput, window.arrival_rate) == (1.75, 1, 0.5)
    assert [part.tolist() for part in window.steps()] == [[1.5, 2, 3, 3.5], [2, 2, 1, 1]]


def test_those_who_give_up_wait_until_they_leave():
    log = Log(arrival=[0, 1], start=[0, nan], departure=[4, 2], abandoned=[False, True], servers=1)
    assert (log.p_abandon, log.Wq, log.W, log.throughput, log.utilization) == (
        0.5,
        0.5,
        2.5,
        0.25,
        1,
    )


def test_the_empirical_distributions():
    log = replay(arrival_times=[0, 0, 0, 0, 9], service_times=[1, 2, 1, 1, 1], capacity=3)
    assert np.asarray(log.wait).tolist() == list(log.wait) == [0, 1, 3, 0]
    assert np.isnan(log.waits[3])
    assert (log.wait.pmf(0), log.wait.cdf(1), log.wait.sf(1)) == (0.5, 0.75, 0.25)
    assert log.wait.ppf([0, 0.5, 0.51, 1]).tolist() == [0, 0, 1, 3]
    assert (np.mean(log.wait), np.var(log.wait), np.max(log.response)) == (1, 1.5, 4)
    x = np.linspace(-1, 4, 5001)
    assert np.trapezoid(log.wait.pdf(x), x) == pytest.approx(0.5, abs=0.01)
    with pytest.raises(ValueError, match="0.9 for the 90th percentile"):
        log.wait.ppf(90)


def test_the_csv_keeps_every_digit(tmp_path):
    log = replay(arrival_times=[0, 1 / 3], service_times=[np.pi, 1], capacity=1, classes=[1, 0])
    log.to_csv(tmp_path / "log.csv")
    with (tmp_path / "log.csv").open(encoding="utf-8", newline="") as file:
        assert list(csv.reader(file)) == [
            ["arrival", "start", "departure", "service", "blocked", "class"],
            ["0.0", "0.0", str(np.pi), str(np.pi), "0", "1"],
            [str(1 / 3), "", "", "", "1", "0"],
        ]


def test_the_display(log):
    log = replace(log, notes=["Assumed <one> server."])
    assert repr(log).splitlines()[0] == "Log of 3 customers over 5 s"
    assert "Wq            0.6667    mean wait" in repr(log)
    assert "&lt;one&gt;" in log._repr_html_()


def test_a_log_cannot_be_changed_but_can_be_copied(log):
    with pytest.raises(ValueError, match="read-only"):
        log.start[0] = 1
    assert pickle.loads(pickle.dumps(log)).Lq == copy.deepcopy(log).Lq == 0.4


@pytest.mark.parametrize(
    "fields, message",
    [
        ({"arrival": [1, 0]}, r"arrival\[1\] = 0 is before"),
        ({"start": [0]}, "start has 1 entries and arrival has 2"),
        ({"start": [0, 0.5]}, r"start\[1\] = 0.5 is before"),
        ({"start": [3, 4], "departure": [2, 5]}, r"departure\[0\] = 2 is before"),
        ({"service": [3, 1], "departure": [2, 5]}, r"service\[0\] = 3 exceeds"),
        ({"sittings": [(0, 5), (4, 6)]}, "sittings must be"),
        ({"sittings": (0, 5)}, "sittings must be"),
        ({"servers": 0}, "servers must be"),
    ],
)
def test_mistakes_are_named(fields, message):
    with pytest.raises(ValueError, match=message):
        Log(**{"arrival": [0, 1]} | fields)
