"""Time `read_log` on a million rows, beside the csv module merely splitting the same file.

Run with: python benchmarks/reading.py [ROWS]
"""

import csv
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

import course

FORMS: dict[str, Callable[[np.ndarray], np.ndarray]] = {
    "seconds": lambda t: t.round(3).astype(str),
    "ISO dates and times": lambda t: np.datetime_as_string(
        np.datetime64("2026-01-05T09:00") + (1000 * t).astype("timedelta64[ms]")
    ),
}


def split(path: Path) -> int:
    with path.open(newline="", encoding="utf-8") as file:
        return sum(1 for _ in csv.reader(file))


def cpu_seconds(work: Callable[[], object]) -> float:
    began = time.process_time()
    work()
    return time.process_time() - began


def main(rows: int) -> None:
    model = course.MMc(arrival_rate=2, service_rate=1, servers=3)
    log = model.simulate(customers=rows, seed=1, warmup=0)
    print(f"{rows:,} rows of an id and three times; CPU seconds")
    print(f"{'times as':<21}{'MB':>5}{'csv':>7}{'read_log':>10}{'ratio':>7}")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "log.csv"
        for name, spell in FORMS.items():
            columns = [spell(times).tolist() for times in (log.arrival, log.start, log.departure)]
            with path.open("w", newline="", encoding="utf-8") as file:
                writer = csv.writer(file)
                writer.writerow(["id", "arrival", "start", "departure"])
                writer.writerows(zip(range(rows), *columns, strict=True))
            del columns
            read = course.read_log(path)
            assert len(read) == rows and abs(read.Wq - log.Wq) < 1e-3
            peer = cpu_seconds(partial(split, path))
            ours = cpu_seconds(partial(course.read_log, path))
            size = path.stat().st_size / 1e6
            print(f"{name:<21}{size:>5.0f}{peer:>7.2f}{ours:>10.2f}{ours / peer:>7.1f}")
    print(f"fit, once read: {cpu_seconds(partial(course.fit, read)):.2f}")


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 1_000_000)
