"""Writes the reading edition to a folder that may hold other people's files too."""

import hashlib
import json
from collections.abc import Mapping
from pathlib import Path

RECORD = ".course-site.json"  # what was written last time: each file's fingerprint, by name


def write(files: Mapping[str, bytes], folder: Path) -> None:
    """Replace or remove only what an earlier run wrote, and nobody has changed since."""
    if folder.exists() and not folder.is_dir():
        raise ValueError(f"{folder} is a file; give --out a folder")
    wanted = {name: _fingerprint(content) for name, content in files.items()}
    ours = _unchanged(folder)
    for name in wanted:
        path = folder / name
        if path.exists() and name not in ours and _fingerprint(path.read_bytes()) != wanted[name]:
            raise ValueError(
                f"{path} is not as 'course site' left it, so nothing was written; "
                "move that file, or give --out another folder"
            )
    for name in ours - wanted.keys():
        (folder / name).unlink()
    for name, content in {**files, RECORD: json.dumps(wanted, indent=1).encode()}.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)


def _unchanged(folder: Path) -> set[str]:
    try:
        record = dict(json.loads((folder / RECORD).read_bytes()))
    except (OSError, ValueError, TypeError):
        return set()
    return {
        name
        for name, fingerprint in record.items()
        if (path := (folder / name).resolve()).is_relative_to(folder.resolve())
        and path.is_file()
        and _fingerprint(path.read_bytes()) == fingerprint
    }


def _fingerprint(content: bytes) -> str:
    """Git on Windows may change the line endings of a published site, which is no edit."""
    return hashlib.sha256(content.replace(b"\r\n", b"\n")).hexdigest()
