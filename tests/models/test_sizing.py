"""`smallest` and `largest`."""

from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

import course

DESK = course.MMc(arrival_rate=10, service_rate=1, servers=1)
BUFFER = course.MM1K(arrival_rate=0.9, service_rate=1, capacity=5)
CELL = course.GuardChannel(
    new_call_rate=6, handoff_rate=2, completion_rate=0.75, mobility_rate=0.25, channels=12, guard=0
)


@given(st.floats(0.1, 3000), st.floats(1e-6, 0.9))
def test_one_server_fewer_misses_the_target(load, target):
    staffed = replace(DESK, arrival_rate=load).smallest("servers", p_wait=target)
    assert staffed.p_wait <= target * (1 + 1e-12)
    if staffed.servers > load + 1:
        assert course.erlang_c(load=load, servers=staffed.servers - 1) > target


def test_rates():
    link = course.MM1(arrival_rate=500, service_rate=100)
    assert link.largest("arrival_rate", W=0.1).arrival_rate == pytest.approx(90, rel=1e-12)
    assert link.largest("arrival_rate", W=0.1).W <= 0.1
    assert link.smallest("service_rate", W=0.1).service_rate == pytest.approx(510, rel=1e-12)
    phone = course.BernoulliQueue(p_arrival=0, p_service=0.5)
    assert phone.largest("p_arrival", utilization=0.5).p_arrival == pytest.approx(0.25)


def test_a_function_as_the_target():
    def quick(model):
        return model.wait.sf(0.1) <= 0.05

    expected = next(c for c in range(11, 99) if quick(replace(DESK, servers=c)))
    assert DESK.smallest("servers", quick).servers == expected
    assert DESK.smallest("servers", target=quick).servers == expected


def test_targets_that_pull_apart():
    models = [replace(BUFFER, capacity=k) for k in range(1, 200)]
    good = [model for model in models if model.p_block <= 1e-5 and model.W <= 9.995]
    assert BUFFER.smallest("capacity", W=9.995, p_block=1e-5) == good[0]
    assert BUFFER.largest("capacity", W=9.995, p_block=1e-5) == good[-1]


def test_parameters_that_bound_each_other():
    assert CELL.smallest("guard", p_drop=0.004).guard == 2
    assert CELL.largest("guard", p_block=0.15).guard == 2
    assert CELL.largest("guard", p_drop=0.5).guard == 12
    assert replace(CELL, guard=2).smallest("channels", p_block=1).channels == 2


def test_a_bound_that_is_met_exactly():
    assert replace(BUFFER, arrival_rate=1).smallest("capacity", p_block=0.1).capacity == 9


def test_the_search_passes_over_queues_too_long_to_solve():
    centre = course.ErlangA(arrival_rate=100, service_rate=1, servers=5, abandonment_rate=1)
    assert centre.smallest("abandonment_rate", Wq=0.1).abandonment_rate == pytest.approx(9.5)


def test_population_of_a_closed_network():
    site = course.ClosedNetwork(population=1, visits=[1], service_rates=[1], think_time=15)
    most = site.largest("population", W=5)
    assert most.W <= 5 < replace(most, population=most.population + 1).W


@pytest.mark.parametrize(
    ("ask", "message"),
    [
        (lambda: DESK.smallest("servers", W=0.5), "No value of servers .* meets W <= 0.5"),
        (lambda: DESK.largest("arrival_rate", W=0.5), "No value of arrival_rate"),
        (lambda: BUFFER.smallest("capacity", p_block=1e-9, W=2), "No value of capacity"),
        (lambda: DESK.largest("service_rate", W=1), "no largest service_rate"),
        (lambda: BUFFER.smallest("service_rate", L=9), "no smallest service_rate"),
        (lambda: DESK.smallest("staff", W=2), "'servers'.* not 'staff'"),
        (lambda: DESK.smallest("servers", delay=2), "not 'delay'"),
        (lambda: DESK.smallest("servers", p_wait=20), "p_wait must be a probability"),
        (lambda: DESK.smallest("servers"), "Give a target"),
        (lambda: DESK.smallest("servers", lambda model: model.W), "True or False"),
    ],
)
def test_refusals(ask, message):
    with pytest.raises(ValueError, match=message):
        ask()
