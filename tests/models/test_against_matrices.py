"""Formulas against Markov chains that are written out state by state and solved by brute force."""

import itertools
import math

import numpy as np
import pytest
from scipy.linalg import expm
from scipy.sparse import coo_array, diags_array
from scipy.sparse.linalg import spsolve

import course
from course import exponential

pytestmark = pytest.mark.filterwarnings("error")


def steady_state(start, moves):
    """The probability of each state that can be reached. `moves` yields (next state, rate)."""
    states, index, entries = [start], {start: 0}, []
    for state in states:
        for target, rate in moves(state):
            if rate and target not in index:
                index[target] = len(states)
                states.append(target)
            if rate:
                entries.append((float(rate), index[target], index[state]))
    rates, *where = zip(*entries, strict=True)
    q = coo_array((rates, where), shape=(len(states),) * 2)
    q = (q - diags_array(q.sum(axis=0))).tocsc()
    p = np.r_[1, spsolve(q[1:, 1:], -q[1:, [0]].toarray().ravel())]
    return dict(zip(states, p / p.sum(), strict=True))


def mean(p, function):
    return sum(chance * function(state) for state, chance in p.items())


@pytest.mark.parametrize(
    ("model", "servers", "theta"),
    [
        (course.MMcK(arrival_rate=4, service_rate=1, servers=3, capacity=9), 3, 0),
        (course.MM1K(arrival_rate=1, service_rate=1, capacity=4), 1, 0),
        (course.MMc(arrival_rate=2, service_rate=1, servers=3), 3, 0),  # cμ - λ equals μ
        (course.FiniteSource(request_rate=0.4, service_rate=1, servers=2, population=9), 2, 0),
        (course.BirthDeath(birth_rates=[3, 1, 2], death_rates=[1, 2, 2], servers=2), 2, 0),
        (course.ErlangA(arrival_rate=5, service_rate=1, servers=3, abandonment_rate=0.4), 3, 0.4),
        (course.ErlangA(arrival_rate=3, service_rate=1, servers=1, abandonment_rate=9), 1, 9),
    ],
)
def test_waits_by_following_one_customer(model, servers, theta):
    n = np.arange(model.last_state or 80)
    found = model.number.pmf(n) * model.birth_rate(n)
    start = np.bincount(np.maximum(n - servers + 1, 0), found / found.sum())  # 0 is in service
    k = np.arange(1, len(start))
    q = np.diag(servers + (k - 1.0) * theta, -1) - np.diag(np.r_[1, servers + k * theta])
    for law, first, rates in [(model.response, start, q), (model.wait, start[1:], q[1:, 1:])]:
        for t in (0.01, 0.7, 6):
            left = first @ expm(rates * t)
            assert law.sf(t) == pytest.approx(left.sum(), rel=1e-9)
            assert law.cdf(t) == pytest.approx(1 - left.sum(), rel=1e-9)
            assert law.pdf(t) == pytest.approx(-(left @ rates).sum(), rel=1e-9)
        time = np.linalg.inv(-rates)
        assert law.mean() == pytest.approx((first @ time).sum(), rel=1e-9)
        assert law.var() + law.mean() ** 2 == pytest.approx(2 * (first @ time @ time).sum())


@pytest.mark.parametrize("capacity", [1, 4, None])
@pytest.mark.parametrize(("a", "s"), [(0.2, 0.45), (0.3, 1)])
def test_frames(a, s, capacity):
    model, room = course.BernoulliQueue(p_arrival=a, p_service=s, capacity=capacity), capacity or 40

    def left(n):
        return [(n - 1, s), (n, 1 - s)] if n else [(0, 1)]

    def moves(n):
        for m, chance in left(n):
            yield from [(min(m + 1, room), chance * a), (m, chance * (1 - a))]

    p, found = steady_state(0, moves), np.zeros(room + 1)
    for n in p:
        assert model.number.pmf(n) == pytest.approx(p[n], abs=1e-13)
        for m, chance in left(n):
            found[m] += p[n] * chance
    assert model.p_block == pytest.approx(found[-1], abs=1e-13)
    assert model.W * model.throughput == pytest.approx(mean(p, lambda n: n))
    ahead, ends = found[:-1] / found[:-1].sum(), np.zeros(300)
    for _ in ends:  # `ends` fills with the chance that the wait is over by each frame
        ends = np.r_[ends[1:], ahead[0]]
        ahead = np.r_[ahead[0], ahead[1:] * (1 - s)] + np.r_[ahead[1:] * s, 0]
    t, wait = np.arange(300), np.diff(ends, prepend=0)
    stay = np.convolve(wait, np.r_[0, s * (1 - s) ** t])[:300]
    for law, pmf in [(model.wait, wait), (model.response, stay)]:
        np.testing.assert_allclose(law.pmf(t[:12]), pmf[:12], atol=1e-12)
        np.testing.assert_allclose(law.cdf(t[:12]), np.cumsum(pmf)[:12], atol=1e-12)
        assert law.var() == pytest.approx(pmf @ t**2 - (pmf @ t) ** 2, abs=1e-8)


def test_transient_is_the_matrix_exponential():
    model = course.MMcK(arrival_rate=9, service_rate=1, servers=10, capacity=150)
    q = np.diag(np.full(150, 9.0), 1) + np.diag(np.minimum(np.arange(1, 151), 10), -1)
    q -= np.diag(q.sum(axis=1))
    times = [30, 0, 0.013, 2]
    expected = [expm(q * t)[40] for t in times]
    np.testing.assert_allclose(model.transient(times, start=40), expected, atol=1e-12)
    np.testing.assert_allclose(model.transient(1e12), model.number.pmf(range(151)), rtol=1e-9)
    settled = model.number.pmf(range(151))
    np.testing.assert_allclose(model.transient(3, start=settled), settled, rtol=1e-9)


def test_transient_in_frames():
    phone = course.BernoulliQueue(p_arrival=0.1, p_service=0.25, capacity=2)
    expected = [[0.8325, 0.16, 0.0075], [1, 0, 0], [0.9, 0.1, 0]]
    np.testing.assert_allclose(phone.transient([2, 0, 1]), expected)


def test_bursts_with_erlang_service():
    rates, switching = [0.1, 1.2, 0.5], [[0, 0.3, 0.1], [0.9, 0, 0.2], [0, 0.4, 0]]
    service = course.erlang(mean=1, stages=2)
    model = course.MMPPQueue(arrival_rates=rates, switching_rates=switching, service=service)

    def moves(state):
        stages, phase = state
        yield (stages + 2, phase), rates[phase] * (stages < 300)
        yield (stages - 1, phase), 2 * (stages > 0)
        yield from (((stages, to), rate) for to, rate in enumerate(switching[phase]))

    p = steady_state((0, 0), moves)
    L, arrivals = mean(p, lambda s: math.ceil(s[0] / 2)), mean(p, lambda s: rates[s[1]])
    assert pytest.approx((L, L / arrivals), rel=1e-9) == (model.L, model.W)
    assert model.number.var() == pytest.approx(mean(p, lambda s: (math.ceil(s[0] / 2) - L) ** 2))
    assert model.number.pmf(3) == pytest.approx(mean(p, lambda s: s[0] in (5, 6)))
    assert model.p_wait == pytest.approx(mean(p, lambda s: rates[s[1]] * (s[0] > 0)) / arrivals)
    done = np.cumsum([0, *(math.exp(-4) * 4.0**k / math.gamma(k + 1) for k in range(60))])
    for law, own in [(model.wait, 0), (model.response, 2)]:
        late = mean(p, lambda s, own=own: rates[s[1]] * done[min(s[0] + own, 60)])
        assert law.sf(2) == pytest.approx(late / arrivals)
    second = mean(p, lambda s: rates[s[1]] * s[0] * (s[0] + 1) / 4) / arrivals
    assert model.wait.var() == pytest.approx(second - model.Wq**2)


@pytest.mark.parametrize("preemptive", [False, True])
@pytest.mark.parametrize(("servers", "mu"), [(1, (2, 1.25)), (3, (0.5, 0.5))])
def test_two_priority_classes(preemptive, servers, mu):
    rates, services = (0.4, 0.3), [exponential(rate=rate) for rate in mu]
    model = course.Priority(
        arrival_rates=rates, services=services, preemptive=preemptive, servers=servers
    )

    def fill(high, low, busy_high, busy_low):
        busy_high = min(high, servers - (0 if preemptive else busy_low))
        return high, low, busy_high, min(low, servers - busy_high)

    def moves(state):
        high, low, busy_high, busy_low = state
        yield fill(high + 1, low, busy_high, busy_low), rates[0] * (high + low < 35)
        yield fill(high, low + 1, busy_high, busy_low), rates[1] * (high + low < 35)
        yield fill(high - 1, low, busy_high - 1, busy_low), busy_high * mu[0]
        yield fill(high, low - 1, busy_high, busy_low - 1), busy_low * mu[1]

    p = steady_state((0, 0, 0, 0), moves)
    for i, part in enumerate(model.classes):
        expected = mean(p, lambda s, i=i: s[i]), mean(p, lambda s, i=i: s[i] - s[i + 2])
        assert (part.L, part.Lq) == pytest.approx(expected)
    assert model.Lq == pytest.approx(mean(p, lambda s: s[0] + s[1] - s[2] - s[3]))


def test_chance_of_being_pushed_off_a_server():
    services = [exponential(rate=1)] * 2
    model = course.Priority(arrival_rates=[1.2, 0.9], services=services, servers=3, preemptive=True)
    ahead = np.diag([1.2, 1.2], 1) + np.diag([1, 2], -1) - np.diag(1.2 + np.arange(3))
    undisturbed = np.linalg.solve(np.eye(3) - ahead, np.ones(3))
    found = course.MMc(arrival_rate=2.1, service_rate=1, servers=3).number.pmf([0, 1, 2])
    assert model.classes[1].p_wait == pytest.approx(1 - found @ undisturbed)
    assert model.classes[0].p_wait == pytest.approx(course.erlang_c(load=1.2, servers=3))


def test_open_network_with_feedback():
    outside, routing, mu, servers = [0.3, 0.1], [[0.1, 0.6], [0.3, 0]], [1.5, 0.6], [1, 2]
    model = course.OpenNetwork(
        arrival_rates=outside, routing=routing, service_rates=mu, servers=servers
    )

    def moves(state):
        step = np.eye(2, dtype=int)
        for i in range(2):
            serving = min(state[i], servers[i]) * mu[i]
            yield tuple(state + step[i]), outside[i] * (sum(state) < 28)
            yield tuple(state - step[i]), serving * (1 - sum(routing[i]))
            yield from ((tuple(state - step[i] + step[j]), serving * routing[i][j]) for j in (0, 1))

    p = steady_state((0, 0), moves)
    assert pytest.approx((mean(p, sum), mean(p, sum) / 0.4)) == (model.L, model.W)
    assert model.stations[1].Lq == pytest.approx(mean(p, lambda s: max(s[1] - 2, 0)))
    assert model.bottleneck == 1


def test_an_overloaded_station_passes_on_only_what_it_serves():
    line = course.OpenNetwork(arrival_rates=[5, 0], routing=[[0, 1], [0, 0]], service_rates=[2, 3])
    assert not line.stable
    assert (line.stations[1].arrival_rate, line.stations[1].L) == pytest.approx((2, 2))
    with pytest.raises(course.UnstableQueueError, match="station 0"):
        _ = line.W


def test_closed_ring_with_a_delay_station():
    mu, servers = [2, 0.7, 0.5], [1, 2, math.inf]
    model = course.ClosedNetwork(population=6, visits=[1, 1, 1], service_rates=mu, servers=servers)

    def moves(state):
        step = np.eye(3, dtype=int)
        for i, j in itertools.pairwise([0, 1, 2, 0]):
            yield tuple(state - step[i] + step[j]), min(state[i], servers[i]) * mu[i]

    p = steady_state((6, 0, 0), moves)
    assert model.throughput == pytest.approx(mean(p, lambda s: s[2] * 0.5))
    for i, station in enumerate(model.stations):
        L = mean(p, lambda s, i=i: s[i])
        assert pytest.approx((L, L / model.throughput)) == (station.L, station.W)
        assert station.response.mean() == pytest.approx(station.W)
