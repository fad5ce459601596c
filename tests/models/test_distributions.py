"""Distributions against SciPy's and against their own draws, and Kendall's notation."""

import math

import numpy as np
import pytest
from scipy import integrate, stats

import course
from course.models.distributions import as_distribution

pytestmark = pytest.mark.filterwarnings("error")

TWINS = [
    (course.exponential(mean=2), stats.expon(scale=2)),
    (course.exponential(rate=2), stats.expon(scale=0.5)),
    (course.erlang(mean=2, stages=4), stats.gamma(4, scale=0.5)),
    (course.gamma(mean=2, scv=2.5), stats.gamma(0.4, scale=5)),
    (course.uniform(low=1, high=4), stats.uniform(1, 3)),
    (course.lognormal(mean=math.exp(0.5), scv=math.e - 1), stats.lognorm(1)),
    (course.empirical([3, 1, 2, 4]), stats.randint(1, 5)),
    (course.discrete(values=[2, 0, 1], probabilities=[0.25, 0.25, 0.5]), stats.binom(2, 0.5)),
]


@pytest.mark.parametrize(("ours", "scipys"), TWINS, ids=lambda d: type(d).__name__)
def test_same_as_scipy(ours, scipys):
    x, q = [-1, 0.3, 1, 2, 3.5, 40], [0.01, 0.25, 0.6, 0.999, 1]
    density = "pdf" if hasattr(scipys, "pdf") else "pmf"
    for law in (ours, as_distribution("service", scipys)):
        for method, points in [(density, x), ("cdf", x), ("sf", x), ("ppf", q)]:
            np.testing.assert_allclose(
                getattr(law, method)(points), getattr(scipys, method)(points)
            )
        assert [law.moment(n) for n in range(4)] == pytest.approx(
            [scipys.moment(n) for n in range(4)]
        )
        assert law.scv == pytest.approx(scipys.var() / scipys.mean() ** 2)
        assert law.laplace(0.7) == pytest.approx(ours.expect(lambda x: np.exp(-0.7 * x)), rel=1e-11)


def test_hyperexponential_has_the_mean_and_scv_asked_for():
    law = course.hyperexponential(mean=2, scv=5)
    moments = [integrate.quad(lambda x, n=n: x**n * law.pdf(x), 0, math.inf)[0] for n in range(3)]
    assert moments == pytest.approx([1, 2, 24])
    assert law.scv == pytest.approx(5) and law.expect(np.square) == pytest.approx(24)
    assert law.cdf(law.ppf(1e-9)) == pytest.approx(1e-9, rel=1e-9)


@pytest.mark.parametrize(
    "law",
    [ours for ours, _ in TWINS]
    + [course.hyperexponential(mean=2, scv=5), course.deterministic(value=2)]
    + [as_distribution("service", stats.weibull_min(2))],
    ids=repr,
)
def test_draws_follow_the_distribution(law):
    draws = law.rvs(20_000, np.random.default_rng(1))
    for x in law.ppf([0.1, 0.5, 0.9]):
        assert np.mean(draws <= x) == pytest.approx(law.cdf(x), abs=0.015)
    assert np.array_equal(draws, law.rvs(20_000, random_state=1))
    assert type(law.rvs(random_state=1)) is float


def test_scipy_distributions_made_from_data():
    listed = stats.rv_discrete(values=([0.5, 2.5], [0.5, 0.5]))
    assert as_distribution("service", listed) == course.empirical([0.5, 2.5])
    assert as_distribution("service", listed(loc=1)) == course.empirical([1.5, 3.5])
    histogram = as_distribution("service", stats.rv_histogram(([1, 1], [0, 1, 2]), density=False))
    assert (histogram.mean(), histogram.var()) == pytest.approx((1, 1 / 3))


def test_mmpp():
    bursts = course.mmpp(arrival_rates=[1, 9], switching_rates=[[-1, 1], [3, 77]])
    assert bursts.switching_rates == ((0, 1), (3, 0))
    assert bursts.phase_probabilities == pytest.approx([0.75, 0.25])
    assert bursts.mean_rate == pytest.approx(3)


def test_an_infinite_mean_service_is_overload():
    assert not course.MG1(arrival_rate=0.01, service=stats.pareto(0.9)).stable
    assert not course.MGInf(arrival_rate=0.01, service=stats.pareto(0.9)).stable


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: course.exponential(mean=1, rate=1), "exactly one"),
        (lambda: course.exponential(mean=-1), "mean .* not -1"),
        (lambda: course.erlang(mean=1, stages=2.5), "stages .* not 2.5"),
        (lambda: course.uniform(low=3, high=1), "high must be at least low"),
        (lambda: course.hyperexponential(mean=1, scv=0.5), "scv .* not 0.5"),
        (lambda: course.discrete(values=[1, 2], probabilities=[0.5, 0.4]), "sum to 1, not 0.9"),
        (lambda: course.empirical([1, math.nan]), r"samples\[1\] .* not nan"),
        (lambda: course.empirical([]), "at least one"),
        (lambda: course.exponential(mean=1).ppf(90), "q must be a probability.* not 90"),
        (lambda: as_distribution("service", stats.norm(5)), "service must never be negative"),
        (lambda: as_distribution("service", stats.expon), "service must be a distribution"),
        (lambda: as_distribution("service", stats.expon(scale=-1)), "service's parameters"),
        (lambda: course.kendall("M/M"), "three to six fields"),
        (lambda: course.kendall("X/M/1"), "arrivals .* not 'X'"),
        (lambda: course.kendall("M/M/0"), "servers .* not '0'"),
        (lambda: course.kendall("M/M/3/2"), "capacity must be at least servers"),
        (lambda: course.kendall("M/M/1/soon"), "discipline .* not 'soon'"),
    ],
)
def test_refusals(build, message):
    with pytest.raises(ValueError, match=message):
        build()


@pytest.mark.parametrize(
    ("notation", "fields", "words"),
    [
        ("M/M/1", ("M", "M", 1, math.inf, math.inf, "fcfs"), "one server; unlimited room"),
        ("M/D/2/10", ("M", "D", 2, 10, math.inf, "fcfs"), "room for 10"),
        ("M/Ek/c/∞/LCFS", ("M", "Ek", "c", math.inf, math.inf, "lcfs"), "last come"),
        ("M/D/c/K", ("M", "D", "c", "K", math.inf, "fcfs"), "constant service"),
        ("GI/M/c/c", ("GI", "M", "c", "c", math.inf, "fcfs"), "no waiting room"),
        ("MMPP/PH/1", ("MMPP", "PH", 1, math.inf, math.inf, "fcfs"), "phase-type"),
        ("m / h2 / 3 / 5 / 20 / SIRO", ("M", "H2", 3, 5, 20, "random"), "population of 20"),
        ("M/G/inf", ("M", "G", math.inf, math.inf, math.inf, "fcfs"), "server for everybody"),
    ],
)
def test_kendall(notation, fields, words):
    assert course.kendall(notation) == fields
    assert words in str(course.kendall(notation))
