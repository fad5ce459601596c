"""``course start``: copy the lessons to the learner's folder and open JupyterLab there."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from course.publishing import lab, material, study_copy

# A double click on the formula sheet shows it typeset.
_SETTINGS = {
    "@jupyterlab/docmanager-extension:plugin": {"defaultViewers": {"markdown": "Markdown Preview"}}
}


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "folder",
        nargs="?",
        default="my-course",
        type=Path,
        metavar="DIR",
        help="where your copy is kept (default: my-course); no file that you changed is replaced",
    )
    parser.add_argument("--copy-only", action="store_true", help="do not open JupyterLab")
    parser.epilog = "Other options, such as --no-browser or --port 8890, go to JupyterLab."


def parse(parser: ArgumentParser, words: list[str]) -> Namespace:
    own, options = lab.split_options(words, ours=["--copy-only"])
    return parser.parse_args(own, Namespace(options=options))


def run(arguments: Namespace) -> int:
    lessons, folder = material.shipped() / "lessons", arguments.folder.expanduser()
    first = min(lessons.glob("[0-9][0-9]-*.ipynb"), default=None)
    if first is None:
        raise ValueError(f"there are no lessons in {lessons}; make them with 'course build'")
    changes = study_copy.update(lessons, folder, material.reference_pages(material.shipped()))
    print(f"Your copy of the lessons is in {folder.resolve()}")
    if changes.added:
        print(f"Copied {len(changes.added)} file{'s' * (len(changes.added) != 1)}.")
    for name in changes.updated:
        print(f"Updated {name}, which you had not changed.")
    for name, beside in changes.kept.items():
        print(f"Kept your {name}. The newer version is beside it, as {beside.name}.")
    if arguments.copy_only:
        return 0
    return lab.launch(folder, first.name, arguments.options, settings=_SETTINGS)
