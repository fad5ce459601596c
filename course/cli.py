"""The ``course`` command: parses arguments and hands them to a module of ``course.commands``."""

import argparse
import io
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import NoReturn

COMMANDS = {
    "start": "copy the lessons to a folder of your own and open JupyterLab there",
    "check": "run notebooks and list each exercise's status",
    "present": "open a lesson as slides with live sliders",
    "exercises": "list the exercise bank",
    "assign": "write a homework notebook and its key",
    "grade": "grade a class's submissions",
    "fit": "describe a measured log and say which model fits",
    "build": "make lessons/ and solutions/ from manuscript/",
    "site": "write the reading edition as static HTML",
}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {message} (see '{self.prog} --help')\n")


def _choose_command(words: list[str]) -> str:
    listing = "\n".join(f"  {name:<10} {summary}" for name, summary in COMMANDS.items())
    parser = _Parser(
        prog="course",
        description=f"Queueing theory, hands on.\n\ncommands:\n{listing}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("command", choices=COMMANDS, metavar="COMMAND", help="one of the above")
    return str(parser.parse_args(words[:1] or ["--help"]).command)


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command. A user's mistake is one line on standard error and exit status 1."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a legacy code page has no Greek letters
    words = list(sys.argv[1:] if argv is None else argv)
    name = _choose_command(words)
    command = import_module(f"course.commands.{name}")
    parser = _Parser(prog=f"course {name}", description=COMMANDS[name], allow_abbrev=False)
    command.add_arguments(parser)
    try:
        parse = getattr(command, "parse", argparse.ArgumentParser.parse_args)
        return int(command.run(parse(parser, words[1:])))
    except BrokenPipeError:
        return 0
    except (ValueError, OSError) as error:
        print(f"course {name}: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print(f"\ncourse {name}: interrupted", file=sys.stderr)
        return 130
