"""What is solved so far, lesson by lesson."""

from dataclasses import dataclass

from course.checking import progress_file
from course.checking.catalogue import bank


@dataclass(frozen=True, repr=False)
class Progress:
    """The ids of the exercises ``solved``, and of those ``tried`` but not solved yet."""

    solved: tuple[str, ...]
    tried: tuple[str, ...]
    trouble: str = ""

    def __repr__(self) -> str:
        lines = [
            f"{lesson:<18} {bar:<14} {count:<8} {', '.join(open_ids)}".rstrip()
            for lesson, bar, count, open_ids in self._rows()
        ]
        return "\n".join([self._headline(), *lines, self.trouble]).strip()

    def _repr_markdown_(self) -> str:
        rows = [
            f"| {lesson} | {bar} | {count} | {', '.join(f'`{id}`' for id in open_ids)} |"
            for lesson, bar, count, open_ids in self._rows()
        ]
        head = ["| Lesson | ● solved ◐ tried | Solved | To come back to |", "|:--|:--|:--|:--|"]
        return "\n".join([f"**{self._headline()}**", "", *head, *rows, "", self.trouble])

    def _headline(self) -> str:
        return f"You have solved {len(self.solved)} of the {len(bank())} exercises."

    def _rows(self) -> list[tuple[str, str, str, list[str]]]:
        lessons: dict[str, list[str]] = {}
        for entry in bank().values():
            lessons.setdefault(entry.lesson, []).append(entry.id)
        signs = dict.fromkeys(self.solved, "●") | dict.fromkeys(self.tried, "◐")
        return [
            (
                lesson,
                "".join(signs.get(id, "○") for id in ids),
                f"{sum(id in self.solved for id in ids)} of {len(ids)}",
                [id for id in ids if id in self.tried],
            )
            for lesson, ids in lessons.items()
        ]


def progress() -> Progress:
    """Your progress through the whole course. It lasts across lessons and restarts."""
    standings, trouble = progress_file.load()
    tried = [id for id in bank() if id in standings]
    return Progress(
        solved=tuple(id for id in tried if standings[id].solved),
        tried=tuple(id for id in tried if not standings[id].solved),
        trouble=trouble,
    )
