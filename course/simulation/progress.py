"""A progress line for runs that keep people waiting."""

import sys
import time
from collections.abc import Iterator

BLOCK = 1 << 14  # customers handled at a time: few enough to stay in the processor's cache
QUIET_SECONDS = 3.0  # of processor time: a busy machine must not change what a lesson prints


class Progress:
    """Silent at first, so that short runs print nothing. Use it in a `with` statement."""

    def __enter__(self) -> "Progress":
        self._due = time.thread_time() + QUIET_SECONDS
        self._line = ""
        return self

    def show(self, share: float) -> None:
        if time.thread_time() >= self._due:
            self._due = time.thread_time() + 0.25
            self._line = f"Simulating: {min(share, 1):4.0%} (interrupt to stop)"
            print("\r" + self._line, end="", file=sys.stderr, flush=True)

    def __exit__(self, *_: object) -> None:
        if self._line:
            print("\r" + " " * len(self._line), end="\r", file=sys.stderr, flush=True)


def blocks(count: int) -> Iterator[slice]:
    """Cut range(count) into blocks, showing progress as they are taken."""
    with Progress() as progress:
        for begin in range(0, count, BLOCK):
            yield slice(begin, min(begin + BLOCK, count))
            progress.show(begin / count)
