"""Every figure that a lesson quotes, to the digits that it is quoted to."""

import math
from decimal import Decimal

import numpy as np
import pytest
from scipy import stats

import course
from course import exponential


def reads(value, printed):
    """Whether the value rounds to the printed figure."""
    return abs(value - float(printed)) <= 0.5001 * 10.0 ** Decimal(printed).as_tuple().exponent


def has(model, **figures):
    for name, printed in figures.items():
        assert reads(getattr(model, name), printed), (name, getattr(model, name))


def cell(**changes):
    rates = {"new_call_rate": 6, "handoff_rate": 2, "completion_rate": 0.75, "mobility_rate": 0.25}
    return course.GuardChannel(**{**rates, "channels": 12, "guard": 0, **changes})


def test_regular_arrivals_never_wait_in_a_queue_that_is_a_third_busy():
    gaps, service = course.uniform(low=2, high=4), course.deterministic(value=1)
    log = course.GGc(interarrival=gaps, service=service).simulate(customers=20_000, seed=1)
    assert (log.p_wait, log.L) == pytest.approx((0, 1 / 3), rel=0.01)


def test_phone_with_two_lines():
    phone = course.BernoulliQueue(p_arrival=0.1, p_service=0.25, capacity=2)
    assert all(map(reads, phone.number.pmf([0, 1, 2]), ["0.6279", "0.2791", "0.0930"]))
    has(phone, p_block="0.0698")
    expected = [[0.9, 0.1, 0], [0.225, 0.7, 0.075], [0, 0.225, 0.775]]
    np.testing.assert_allclose(phone.transition_matrix, expected)


def test_gateway():
    gateway = course.MM1(arrival_rate=125, service_rate=500)
    has(gateway, rho="0.25", L="0.333", W="2.67e-3")
    assert reads(gateway.number.sf(13), "3.73e-9")
    assert gateway.number.ppf(1 - 1e-6) == 9


def test_gateway_with_a_buffer():
    gateway = course.MM1K(arrival_rate=125, service_rate=500, capacity=9)
    has(gateway, p_block="2.86e-6")
    sized = gateway.smallest("capacity", p_block=1e-6)
    assert sized.capacity == 10
    has(sized, p_block="7.15e-7")


def test_concentrator_and_databases():
    has(course.MM1(arrival_rate=8, service_rate=128_000 / 12_800), W="0.500", L="4.000")
    has(course.MM1(arrival_rate=5 / 3, service_rate=2), W="3.000", L="5.000", rho="0.8333")
    database = course.MM1(arrival_rate=48 / 60, service_rate=1)
    has(database, W="5.000", L="4.000")
    assert reads(database.number.sf(10), "0.0859")
    assert reads(database.response.ppf(0.9), "11.513")
    assert reads(database.wait.ppf(0.9), "10.397")
    assert database.number_waiting.pmf(0) == pytest.approx(1 - 0.8**2)


def test_busy_period_variance():
    assert course.MM1(arrival_rate=1.2, service_rate=2).busy_period.var() == pytest.approx(6.25)


def test_three_servers():
    desk = course.MMc(arrival_rate=2, service_rate=1.5, servers=3)
    has(desk, L="1.477966", Wq="0.072316")
    assert reads(desk.L - 3 * desk.number.pmf(3), "1.176648")
    small = course.MMcK(arrival_rate=2, service_rate=1.5, servers=3, capacity=7)
    has(small, L="1.454938", Wq="0.063673", p_block="0.0039313")
    assert reads(small.wait.sf(0.5), "0.045424")


def test_three_designs_and_multiplexing():
    apart = course.MM1(arrival_rate=0.8, service_rate=1)
    pooled = course.MMc(arrival_rate=1.6, service_rate=1, servers=2)
    fast = course.MM1(arrival_rate=1.6, service_rate=2)
    assert all(map(reads, [apart.W, pooled.W, fast.W], ["5.000", "2.778", "2.500"]))
    assert pooled.Wq < fast.Wq
    has(course.MM1(arrival_rate=2, service_rate=4), W="0.5000")
    has(course.MM1(arrival_rate=16, service_rate=32), W="0.0625")


def test_where_factorials_overflow():
    assert reads(course.erlang_c(load=143.0, servers=144), "0.901283")


def test_time_sharing_two_ways():
    users = course.FiniteSource(request_rate=1 / 15, service_rate=1, servers=1, population=20)
    loop = course.ClosedNetwork(population=20, visits=[1], service_rates=[1], think_time=15)
    has(users, throughput="0.954407")
    has(loop, throughput="0.954407")


def test_go_back_n():
    i = np.arange(60)
    service = course.discrete(values=1 + 4 * i, probabilities=0.9 * 0.1**i)
    assert reads(service.mean(), "1.4444") and reads(service.moment(2), "4.0617")
    has(course.MG1(arrival_rate=0.5, service=service), Wq="3.6556")


def test_infinite_second_moment_gives_an_infinite_wait():
    queue = course.MG1(arrival_rate=0.5, service=stats.pareto(2, scale=5 / 6))  # mean 5/3
    assert queue.stable and queue.utilization == pytest.approx(5 / 6)
    assert queue.Wq == queue.W == queue.L == queue.Lq == math.inf


def test_doubling_services_have_a_mean_but_a_wait_that_grows_with_every_term():
    for terms in (30, 60, 120):
        i = np.arange(1, terms + 1)
        service = course.discrete(values=[1, *2.0**i], probabilities=[2 / 3, *4.0**-i])
        assert service.mean() == pytest.approx(5 / 3)
        queue = course.MG1(arrival_rate=0.3, service=service)
        assert queue.Wq == pytest.approx(0.3 * (2 / 3 + terms))
        assert not course.MG1(arrival_rate=0.601, service=service).stable


def test_priorities():
    services = [exponential(mean=1), exponential(mean=2)]
    queue = course.Priority(arrival_rates=[0.2, 0.3], services=services)
    assert [part.Wq for part in queue.classes] == pytest.approx([1.75, 8.75])
    assert sum(part.rho * part.Wq for part in queue.classes) == pytest.approx(0.8 * 7)
    swamped = course.Priority(arrival_rates=[0.2, 0.6], services=services)
    assert swamped.classes[0].Wq == pytest.approx(2.25)
    with pytest.raises(course.UnstableQueueError, match="class 1"):
        _ = swamped.classes[1].Wq


def test_guard_channels():
    has(cell(), p_block="0.051406", p_drop="0.051406")
    has(cell(guard=2), p_block="0.143758", p_drop="0.003594")


def test_handoff_fixed_point_from_the_public_measures():
    model = cell(guard=2)
    for _ in range(40):
        model = cell(guard=2, handoff_rate=model.mobility_rate * model.L)
    admitted = 6 * (1 - model.p_block) + model.handoff_rate * (1 - model.p_drop)
    assert model.handoff_rate == pytest.approx(0.25 * admitted)


def test_large_reference_values():
    has(course.MMc(arrival_rate=9500, service_rate=1, servers=10_000), p_wait="1.928547232e-7")
    flooded = course.MM1K(arrival_rate=2, service_rate=1, capacity=5000)
    has(flooded, L="4999.000000", p_block="0.5000000000")
    assert reads(course.erlang_b(load=1e5, servers=1e5), "0.002518893424")
    centre = course.ErlangA(arrival_rate=48, service_rate=1, servers=50, abandonment_rate=0.5)
    has(centre, p_abandon="0.03091224916")
    rates = {"new_call_rate": 40, "handoff_rate": 8, "completion_rate": 0.5, "mobility_rate": 0.5}
    has(cell(**rates, channels=60, guard=3), p_block="0.0301468479", p_drop="6.485590324e-5")
