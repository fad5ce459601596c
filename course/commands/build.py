"""``course build [--check]``"""

from argparse import ArgumentParser, Namespace

from course.publishing import material
from course.publishing.build import build, stale


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("lessons", nargs="*", metavar="LESSON", help="only these (default: all)")
    mode = parser.add_mutually_exclusive_group()
    mode.add_argument("--check", action="store_true", help="write nothing; fail if any is stale")
    mode.add_argument("--force", action="store_true", help="run the solutions even if not stale")


def run(arguments: Namespace) -> int:
    root = material.root()
    if not arguments.check:
        for path in build(root, arguments.lessons, arguments.force):
            print(f"wrote {path.relative_to(root).as_posix()}", flush=True)
    names = ", ".join(path.relative_to(root).as_posix() for path in stale(root, arguments.lessons))
    if names and arguments.check:
        raise ValueError(f"stale: {names}; run 'course build'")
    if names:
        raise ValueError(f"no manuscript makes {names}; delete what is not wanted")
    print("The notebooks are up to date.")
    return 0
