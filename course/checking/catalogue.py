"""Looks exercises up in the bank."""

import difflib
import pkgutil
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import cache, wraps
from importlib import import_module
from pathlib import Path
from typing import Any

from course.checking.entries import Entry, entries_in
from course.checking.posed import Exercise
from course.checking.question import Question


@contextmanager
def blaming(what: str, file: str = "") -> Iterator[None]:
    """Turn any failure of an author's code into one line, with its last line in ``file``."""
    try:
        yield
    except Exception as error:
        frames = traceback.extract_tb(error.__traceback__)
        lines = [f", line {one.lineno}" for one in frames if Path(one.filename).name == file]
        kind = "" if type(error) is ValueError else f"{type(error).__name__}: "
        raise ValueError(f"{what}{''.join(lines[-1:])}: {kind}{error}") from error


def guarded(entry: Entry, file: str) -> Entry:
    """The same entry, but a fault in its function names the file, the numbers and the line."""

    @wraps(entry.write)
    def write(**parameters: Any) -> Question:
        with blaming(f"{file} with {parameters}" if parameters else file, file):
            question = entry.write(**parameters)
        if not isinstance(question, Question):
            kinds = "Numbers(...), Choice(...) or Function(...)"
            raise ValueError(f"{file}: the function of {entry.id} must return {kinds}")
        return question

    return replace(entry, write=write)


@cache
def bank() -> dict[str, Entry]:
    """Every entry by its id. The module ``lesson05_mm1`` holds those of the lesson ``05-mm1``."""
    entries: dict[str, Entry] = {}
    modules = pkgutil.iter_modules(import_module("course.bank").__path__)
    for name in sorted(module.name for module in modules if module.name.startswith("lesson")):
        lesson = name.removeprefix("lesson").replace("_", "-")
        file = f"{name}.py"
        with blaming(file, file):
            module = import_module(f"course.bank.{name}")
        for found in entries_in(module):
            if found.id in entries:
                raise ValueError(f"two exercises have the id {found.id!r}; one is in {file}")
            entries[found.id] = replace(guarded(found, file), lesson=lesson)
    return entries


def find(id: str) -> Entry:
    """The entry with this id."""
    if isinstance(id, str) and id in bank():
        return bank()[id]
    similar = difflib.get_close_matches(str(id), bank(), n=1)
    advice = f"did you mean {similar[0]!r}?" if similar else "`course exercises` lists them"
    raise ValueError(f"there is no exercise {id!r}; {advice}")


def in_lesson(lesson: int | str) -> list[Entry]:
    """The entries of the lesson ``5``, ``"05"``, ``"mm1"`` or ``"05-mm1"``."""
    wanted = str(lesson).zfill(2)
    found = [one for one in bank().values() if wanted in (one.lesson, *one.lesson.split("-", 1))]
    if not found:
        known = ", ".join(dict.fromkeys(one.lesson for one in bank().values()))
        raise ValueError(f"there is no lesson {lesson!r}; the lessons are {known}")
    return found


def exercise(id: str, variant: int | None = 0, *, record: bool = True) -> Exercise:
    """An exercise from the bank. ``variant=7`` draws other numbers, the same on every machine.

    With ``record=False`` its checks leave your progress alone.
    """
    return Exercise(find(id), 0 if variant is None else variant, record=record)


def exercises(lesson: int | str | None = None) -> list[Exercise]:
    """The exercises of the whole bank, or of one lesson, in order."""
    return [Exercise(one) for one in (bank().values() if lesson is None else in_lesson(lesson))]
