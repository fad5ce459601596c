"""What goes on a slide, and what stays out of sight."""

import nbformat
import pytest

import course
from course.cli import main
from course.publishing.deck import deck
from course.publishing.manuscript import Block, Lesson

VOTE = Block("exercise", "mm1-guess", show="vote")


def cells(*blocks):
    notebook = deck(Lesson("90-sample", "A sample", blocks))
    nbformat.validate(notebook)
    return [(cell.metadata.course.role, cell.source) for cell in notebook.cells]


def test_only_marked_blocks_show_and_all_code_runs_in_order():
    assert cells(
        Block("code", "a = 1"),
        Block("slide", "First\nFor the slide alone."),
        Block("prose", "Long prose."),
        Block("prose", "The point.", show="show"),
        Block("code", "b = a"),
        Block("code", "b", show="show"),
        Block("code", "b + 1", show="show code"),
    ) == [
        ("title", "# A sample"),
        ("hidden", "a = 1"),
        ("heading", "## First"),
        ("prose", "For the slide alone."),
        ("prose", "The point."),
        ("hidden", "b = a"),
        ("output", "b"),
        ("code", "b + 1"),
    ]


def test_a_vote_keeps_its_reasons_for_the_reveal():
    shown = cells(VOTE)
    assert [role for role, _ in shown] == ["title", "vote", "prose", "reveal", "reasons", "hidden"]
    asked, revealed = shown[2][1], shown[4][1]
    assert "course-right" not in asked and revealed.count("course-right") == 1
    for option in course.exercise(VOTE.text).question.options:
        assert option.text in asked and option.reply not in asked and option.reply in revealed
        assert (f'{option.text} <span class="course-verdict">' in revealed) == option.right


def test_a_vote_takes_a_bare_title_and_shares_its_slide_with_nothing():
    shown = cells(Block("slide", "Hands up"), VOTE, Block("prose", "So.", show="show"))
    assert shown[1] == ("vote", "## Hands up")
    assert shown[-2:] == [("heading", "## Hands up"), ("prose", "So.")]


def test_a_shown_exercise_does_not_give_its_answer_away():
    posed = course.exercise("mm1-formula")
    _, _, statement, blank, solved = cells(
        Block("slide", "Try it"), Block("exercise", posed.id, show="show code")
    )
    assert statement == ("prose", posed.statement)
    assert blank[0] == "code" and posed.question.preamble(solved=False) in blank[1]
    assert solved[0] == "hidden" and posed.question.preamble(solved=True) in solved[1]


@pytest.mark.parametrize("lesson", ["99", "nonsense"])
def test_an_unknown_lesson_is_one_clear_line(lesson, capsys):
    assert main(["present", lesson, "--no-browser"]) == 1
    said = capsys.readouterr().err
    assert said.count("\n") == 1 and lesson in said and "05-mm1" in said
