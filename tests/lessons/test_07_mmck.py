"""Lesson 07: its figures, and the closed forms that it derives."""

import numpy as np
import pytest
from pytest import approx

import course


def answers(name):
    return course.exercise(name, record=False).answers


def test_the_gateway_needs_ten_buffers():
    p_full = answers("mmck-blocking")["p_full"]
    assert p_full(0.25, 9) == approx(2.86e-6, abs=5e-9)
    assert p_full(0.25, 10) == approx(7.15e-7, abs=5e-10)


def test_three_servers_and_four_places():
    desk = course.MMcK(arrival_rate=2, service_rate=1.5, servers=3, capacity=7)
    assert [desk.L, desk.Wq, desk.wait.sf(0.5)] == approx([1.454938, 0.063673, 0.045424], abs=5e-7)
    assert desk.p_block == approx(0.0039313, abs=5e-8)


@pytest.mark.parametrize("rho", [0.3, 0.9, 1.2, 3])
@pytest.mark.parametrize("m", [1, 4, 20])
def test_closed_forms(rho, m):
    one = course.MM1K(arrival_rate=rho, service_rate=1, capacity=m)
    assert rho / (1 - rho) - (m + 1) * rho ** (m + 1) / (1 - rho ** (m + 1)) == approx(one.L)
    three = course.MMcK(arrival_rate=3 * rho, service_rate=1, servers=3, capacity=3 + m)
    series = rho * (1 - (m + 1) * rho**m + m * rho ** (m + 1)) / (1 - rho) ** 2
    assert three.number.pmf(3) * series == approx(three.Lq)


def test_full_load():
    assert approx(5) == course.MM1K(arrival_rate=1, service_rate=1, capacity=10).L
    three = course.MMcK(arrival_rate=3, service_rate=1, servers=3, capacity=7)
    assert three.Lq == approx(three.number.pmf(3) * 4 * 5 / 2)


def test_design_by_counting_the_services_ahead():
    def stay_ms(capacity):
        found = np.arange(capacity)
        return 50 * np.average(found + 1, weights=1.1**found)

    most = answers("mmck-design")["most"]
    assert stay_ms(most) <= 400 < stay_ms(most + 1)


def test_chargers_against_simulation():
    station = course.MMcK(arrival_rate=5 / 60, service_rate=1 / 30, servers=2, capacity=5)
    log = station.simulate(customers=100_000, seed=1)
    for name, value in answers("mmck-chargers").items():
        assert getattr(log, name) == approx(value, rel=0.03)
