"""Lesson 01's bounds against exact models, and its explorer against the law."""

import pytest

import course


def test_the_bounds_hold_for_exact_models():
    park = course.MMcc(arrival_rate=50, service_rate=1 / 2, servers=60)
    assert 0 < park.p_block - course.exercise("little-full").answers["p_block"] < 0.02
    team = course.FiniteSource(request_rate=1 / 40, service_rate=1 / 2, servers=1, population=30)
    bounds = course.exercise("little-sharing").answers
    assert 0.98 * bounds["throughput"] < 60 * team.throughput < bounds["throughput"]
    assert bounds["W"] < team.W < 1.05 * bounds["W"]


@pytest.mark.parametrize(("begin", "length", "equal"), [(0, 23, 1), (24, 36, 1), (0, 15, 0)])
def test_the_law_is_exact_just_when_no_stay_is_cut(begin, length, equal):
    numbers = course.explore("staircases", begin=begin, length=length).numbers
    assert (numbers["Mean present L"] == numbers["λW"]) == equal
