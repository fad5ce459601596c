"""Makes ``lessons/`` and ``solutions/`` from ``manuscript/``."""

import re
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from course.checking.catalogue import exercise
from course.checking.notebooks import run
from course.files import write
from course.publishing import manuscript, material
from course.publishing.notebooks import Draft, lay_out, with_claims

_WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"


def draft(root: Path, source: Path, solved: bool) -> Draft:
    """One manuscript laid out, with its link to the next."""
    later = [path for path in material.manuscripts(root) if path.name > source.name]
    following = (later[0].stem, manuscript.title_of(later[0])) if later else None
    lesson = manuscript.read(source)
    for block in lesson.blocks:
        if block.kind == "exercise" and len(set(exercise(block.text).question.hints)) < 2:
            raise ValueError(f"{source.name}: {block.text} needs two or more different hints")
    return lay_out(lesson, following, solved)


def stale(root: Path, lessons: Sequence[str] = ()) -> list[Path]:
    """The built notebooks that are missing, out of date, or left over from a removed lesson."""
    found = [
        target
        for source, target, solved in _jobs(root, lessons)
        if not _is_current(target, draft(root, source, solved).notebook, solved)
    ]
    return found if lessons else found + left_over(root)


def build(root: Path, lessons: Sequence[str] = (), force: bool = False) -> Iterator[Path]:
    """Write what is stale, and yield each file that changed. ``force`` runs every solution."""
    for source, target, solved in _jobs(root, lessons):
        made = draft(root, source, solved)
        if not force and _is_current(target, made.notebook, solved):
            continue
        if solved:
            _execute(made, source.name)
        text = (nbformat.writes(made.notebook) + "\n").encode()
        if not target.exists() or target.read_bytes() != text:
            write(target, text)
            yield target


def _jobs(root: Path, lessons: Sequence[str]) -> Iterator[tuple[Path, Path, bool]]:
    """Each solution comes before its lesson, so that a lesson that fails is never written."""
    chosen = [material.find_manuscript(root, lesson) for lesson in lessons]
    for source in chosen or material.manuscripts(root):
        yield source, root / "solutions" / f"{source.stem}.ipynb", True
        yield source, root / "lessons" / f"{source.stem}.ipynb", False


def left_over(root: Path) -> list[Path]:
    """The built notebooks that no manuscript makes."""
    names = {source.stem for source in material.manuscripts(root)}
    built = [*root.glob("lessons/[0-9][0-9]-*.ipynb"), *root.glob("solutions/[0-9][0-9]-*.ipynb")]
    return sorted(path for path in built if path.stem not in names)


def _is_current(target: Path, wanted: NotebookNode, solved: bool) -> bool:
    """Whether a saved notebook has these cells. A solution's outputs are for nbval to judge."""
    try:
        saved = nbformat.read(target, as_version=4)
    except (OSError, ValueError, nbformat.ValidationError):
        return False
    for cell in saved.cells:
        if solved and cell.cell_type == "code":
            if cell.execution_count is None:
                return False
            cell.outputs, cell.execution_count = [], None
    return bool(saved == wanted)


def _execute(made: Draft, name: str) -> None:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        folder = Path(scratch)
        failures = run(with_claims(made.notebook, made.claims), folder, folder / "progress.json")
    # A claim's cell is not in the manuscript, so its name would only puzzle the author.
    failures = [re.sub(r"^in '# the prose': (ValueError: )?", "", line) for line in failures]
    cells = [cell for cell in made.notebook.cells if cell.cell_type == "code"]
    for count, cell in enumerate(cells, start=1):
        cell.execution_count = count
        for output in cell.outputs:
            output.get("data", {}).pop(_WIDGET_VIEW, None)  # dead without its kernel
            if "execution_count" in output:
                output.execution_count = count
            if output.get("name") == "stderr":
                failures.append(f"a warning: {' '.join(output.text.split())[:200]}")
        said = [output.get("data", {}).get("text/plain", "") for output in cell.outputs[-1:]]
        if "answer" in cell.metadata.get("tags", []) and "**Correct.**" not in "".join(said):
            failures.append(f"the worked answer to {cell.metadata.course.exercise} is refused")
    if failures:
        raise ValueError(f"{name}: {'; '.join(failures)}")
