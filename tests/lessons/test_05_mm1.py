"""Lesson 05's worked examples, against values computed independently."""

import pytest

import course


@pytest.mark.parametrize(
    ("id", "expected"),
    [
        ("mm1-gateway", [0.25, 0.3333, 2.667]),
        ("mm1-buffer", [3.725e-9, 9]),
        ("mm1-concentrator", [500, 4]),
        ("mm1-database", [5 / 6, 0.5, 5 / 3, 5]),
        ("mm1-percentiles", [48, 0.0859, 11.513, 10.397]),
    ],
)
def test_examples(id, expected):
    assert list(course.exercise(id).answers.values()) == pytest.approx(expected, rel=2e-4)


def test_the_busy_period_slip_and_its_repair():
    question = course.exercise("mm1-bug-busy").question
    library = course.MM1(arrival_rate=1.2, service_rate=2).busy_period.var()
    assert [question.right(0.6, 2), library] == pytest.approx([6.25, 6.25])
    assert question.starter(0.6, 2) == pytest.approx(2.34375)


def test_the_overload_estimate_agrees_with_simulation():
    rush = course.MM1(arrival_rate=110, service_rate=100)
    ends = [
        (rush.simulate(duration=300, warmup=0, seed=s).departure > 300).sum() for s in range(30)
    ]
    assert sum(ends) / 30 == pytest.approx(
        course.exercise("mm1-overload").answers["backlog"], rel=0.05
    )


def test_a_server_that_keeps_the_promise_only_for_the_wait_is_refused():
    design = course.exercise("mm1-design", record=False)
    assert course.MM1(arrival_rate=96, service_rate=118).response.sf(0.2) > 0.01
    assert design.check(service_rate=118).marks[0].mistake == "the wait for the whole stay"
    assert design.check(service_rate=119).marks[0].verdict == "right"
