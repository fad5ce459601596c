"""Where the manuscript and the built notebooks are."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parents[1]


def shipped() -> Path:
    """The folder with this installation's ``manuscript``, ``lessons`` and ``solutions``."""
    in_wheel = _PACKAGE / "_material"
    return in_wheel if in_wheel.is_dir() else _PACKAGE.parent


def root() -> Path:
    """The present folder if it has a ``manuscript`` of its own, and otherwise the shipped one."""
    return Path.cwd() if (Path.cwd() / "manuscript").is_dir() else shipped()


def manuscripts(folder: Path) -> list[Path]:
    """Every lesson's manuscript, in order."""
    return sorted((folder / "manuscript").glob("[0-9][0-9]-*.md"))


def reference_pages(folder: Path) -> list[Path]:
    """The pages of the manual that go wherever the lessons go."""
    pages = (folder / "docs" / f"{name}.md" for name in ("formula-sheet", "choosing-a-model"))
    return [page for page in pages if page.is_file()]


def find_manuscript(folder: Path, lesson: str) -> Path:
    """The manuscript for ``5``, ``05``, ``mm1``, ``05-mm1`` or a path that ends in one of those."""
    wanted = Path(lesson).stem.zfill(2)
    known = manuscripts(folder)
    for path in known:
        if wanted in (path.stem, *path.stem.split("-", 1)):
            return path
    names = ", ".join(path.stem for path in known)
    raise ValueError(f"there is no lesson {lesson!r}; the lessons are {names}")
