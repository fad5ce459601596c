"""Questions with options, each of which has its own reply."""

import inspect
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from string import ascii_lowercase
from typing import Any

from course.checking.feedback import Mark
from course.checking.question import Question
from course.checking.text import code
from course.checking.values import Plain, describe


@dataclass(frozen=True)
class Option:
    """An answer, and what to tell whoever picks it.

    Variants shuffle the options, so no text may refer to an option by its letter.
    """

    text: str
    reply: str
    _: KW_ONLY
    right: bool = False

    def __post_init__(self) -> None:
        object.__setattr__(self, "reply", inspect.cleandoc(self.reply))


@dataclass(frozen=True)
class ChoiceRubric:
    """Marks a letter, or the words of an option."""

    options: Sequence[Option]

    def mark(self, given: Mapping[str, Plain]) -> list[Mark]:
        value = given.get("choice")
        letters = ascii_lowercase[: len(self.options)]
        how = f'Give one letter from a to {letters[-1]}, in quotes: `"a"`.'
        if value is None or value == "":
            return [Mark("choice", "blank", how)]
        for letter, option in zip(letters, self.options, strict=True):
            if isinstance(value, str) and _bare(value) in (letter, _bare(option.text)):
                if option.right:
                    return [Mark("choice", "right", option.reply)]
                return [Mark("choice", "wrong", option.reply, f"chose: {option.text}")]
        return [Mark("choice", "malformed", f"{code(describe(value))} is not an option. {how}")]


def _bare(text: str) -> str:
    return text.strip("(). \n").casefold()


@dataclass(frozen=True, kw_only=True)
class Choice(Question):
    """A question with exactly one right option."""

    kind = "choice"

    options: Sequence[Option]

    def __post_init__(self) -> None:
        super().__post_init__()
        right = sum(option.right for option in self.options)
        if right != 1 or len(self.options) < 2:
            raise ValueError(
                f"a Choice needs two or more options, one of them with right=True; "
                f"this has {len(self.options)}, and {right} right"
            )

    @property
    def lettered(self) -> dict[str, Option]:
        """The options under their letters."""
        return dict(zip(ascii_lowercase, self.options, strict=False))

    @property
    def answers(self) -> dict[str, Any]:
        return {"choice": next(letter for letter, one in self.lettered.items() if one.right)}

    def prompt(self) -> str:
        lines = [f"- **({letter})** {option.text}" for letter, option in self.lettered.items()]
        return "\n".join([self.statement, "", *lines])

    def arguments(self, solved: bool) -> str:
        value = f'"{self.answers["choice"]}"' if solved else "..."
        return f"\n    choice={value},  # a letter, in quotes\n"

    def rubric(self, parameters: Mapping[str, Any]) -> ChoiceRubric:
        return ChoiceRubric(tuple(self.options))
