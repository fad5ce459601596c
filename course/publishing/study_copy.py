"""A learner's own copy of the lessons, brought up to date without losing any of their work.

A hidden record in the copy lists every version of each file that has been delivered there. A file
that still matches one of them holds nothing of the learner's, and may be replaced.
"""

import hashlib
import json
import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path

from course.files import write

RECORD = ".course-copy.json"
FORMAT = 1


@dataclass
class Changes:
    """What :func:`update` did, in paths relative to the copy."""

    added: list[Path] = field(default_factory=list)
    updated: list[Path] = field(default_factory=list)
    kept: dict[Path, Path] = field(default_factory=dict)  # theirs, and the newer one beside it


def update(lessons: Path, copy: Path, pages: Iterable[Path] = ()) -> Changes:
    """Copy what is missing, replace what is old and unchanged, and leave the rest alone.

    ``pages`` of the manual go beside the lessons, with their links to them adjusted.
    """
    if copy.exists() and not copy.is_dir():
        raise ValueError(f"{copy} is a file; name a folder for your copy of the lessons")
    if copy.resolve().is_relative_to(lessons.resolve()):
        raise ValueError(f"{copy} is among the course's originals; name a folder of your own")
    record = _read_record(copy)
    before = json.dumps(record)
    changes = Changes()
    files = {name: (lessons / name).read_bytes() for name in _files(lessons)}
    files |= {Path(page.name): page.read_bytes().replace(b"](../lessons/", b"](") for page in pages}
    for name, content in files.items():
        newest = _digest(content, name)
        delivered = record.setdefault(name.as_posix(), [])
        theirs = _fingerprint(copy / name)
        if theirs is None or (theirs != newest and theirs in delivered):
            write(copy / name, content)
            (changes.updated if theirs else changes.added).append(name)
        elif theirs != newest and newest not in delivered:
            free = (None, newest, *delivered)
            beside = next(new for new in _names_beside(name) if _fingerprint(copy / new) in free)
            write(copy / beside, content)
            changes.kept[name] = beside
        if newest not in delivered:
            delivered.append(newest)
    if json.dumps(record) != before:
        write(copy / RECORD, json.dumps({"format": FORMAT, "files": record}, indent=1).encode())
    return changes


def _files(lessons: Path) -> list[Path]:
    names = (path.relative_to(lessons) for path in lessons.rglob("*") if path.is_file())
    return sorted(n for n in names if not any(part.startswith((".", "__")) for part in n.parts))


def _names_beside(name: Path) -> Iterator[Path]:
    yield name.with_stem(f"{name.stem}-new")
    yield from (name.with_stem(f"{name.stem}-new-{number}") for number in count(2))


def _fingerprint(path: Path) -> str | None:
    """The file's digest, or None if there is no such file."""
    if not os.path.lexists(path):
        return None
    try:
        return _digest(path.read_bytes(), path)
    except OSError:
        return "unreadable"


def _digest(content: bytes, path: Path) -> str:
    """Of what a person wrote: not a notebook's outputs, nor the empty cell that running adds."""
    if path.suffix == ".ipynb":
        try:
            cells = [(c["cell_type"], "".join(c["source"])) for c in json.loads(content)["cells"]]
            content = json.dumps([cell for cell in cells if cell[1].strip()]).encode()
        except (ValueError, KeyError, TypeError):
            pass  # damaged, so it matches nothing and is kept
    return hashlib.sha256(content).hexdigest()[:20]


def _read_record(copy: Path) -> dict[str, list[str]]:
    """Without a readable record, every file that differs counts as the learner's: the safe side."""
    try:
        record = json.loads((copy / RECORD).read_bytes())
        if record["format"] <= FORMAT:
            return {name: list(versions) for name, versions in record["files"].items()}
    except (OSError, ValueError, KeyError, TypeError, AttributeError):
        return {}
    raise ValueError(
        f"{copy} was made by a newer version of the course (format {record['format']}); "
        "update the course, or name another folder"
    )
