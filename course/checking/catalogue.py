"""Looks exercises up in the bank."""

import difflib
import pkgutil
from dataclasses import replace
from functools import cache
from importlib import import_module

from course.checking.entries import Entry, entries_in
from course.checking.posed import Exercise


@cache
def bank() -> dict[str, Entry]:
    """Every entry by its id. The module ``lesson05_mm1`` holds those of the lesson ``05-mm1``."""
    entries: dict[str, Entry] = {}
    modules = pkgutil.iter_modules(import_module("course.bank").__path__)
    for name in sorted(module.name for module in modules if module.name.startswith("lesson")):
        lesson = name.removeprefix("lesson").replace("_", "-")
        for found in entries_in(import_module(f"course.bank.{name}")):
            if found.id in entries:
                raise ValueError(f"two exercises have the id {found.id!r}; one is in {name}.py")
            entries[found.id] = replace(found, lesson=lesson)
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
