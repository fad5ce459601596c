"""Writing files so that an interruption or a second run loses nothing."""

import itertools
import os
from pathlib import Path


def write(path: Path, content: bytes, *, private: bool = False) -> None:
    """Write all of a file or none of it. A private one is for its owner's eyes alone."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{path.name}.{os.getpid()}")
    try:
        draft.touch(0o600 if private else 0o666)
        with draft.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    except PermissionError:
        raise OSError(f"cannot write {path}: it is open in another program, or read-only") from None
    finally:
        draft.unlink(missing_ok=True)


def set_aside(path: Path) -> Path:
    """Rename ``grades.csv`` to the first free one of ``old1.grades.csv``, ``old2.grades.csv``..."""
    names = (path.with_name(f"old{count}.{path.name}") for count in itertools.count(1))
    return path.rename(next(name for name in names if not name.exists()))
