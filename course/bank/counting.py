"""A help for questions whose answer is a small whole number, such as a number of servers."""

from course.checking import Mistake


def distinct(right: int, *mistakes: Mistake) -> list[Mistake]:
    """The mistakes that can be told apart: where two give the same count, the first is kept."""
    first: dict[float, Mistake] = {}
    for mistake in mistakes:
        first.setdefault(mistake.value, mistake)
    return [mistake for value, mistake in first.items() if value != right]
