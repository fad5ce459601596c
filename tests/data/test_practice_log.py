"""The practice log, and the simulation that made it. Run this file to write the log again."""

import random

import pytest

import course
from course.data import practice_log

SEED = 1
MORNINGS = ("Mon 14/09/2026", "Tue 15/09/2026", "Wed 16/09/2026", "Thu 17/09/2026")


def morning(rng):
    """Ninety minutes at a station kiosk: a trickle of passers-by, and a rush after each train."""

    def poisson(begin, end, rate):
        while (begin := begin + rng.expovariate(rate)) < end:
            yield round(begin)

    opens, closes = 8 * 3600, 9.5 * 3600
    arrivals = list(poisson(opens, closes, 1 / 150))
    for due in range(opens + 300, int(closes), 900):
        train = due + 240 * rng.random()
        arrivals += poisson(train, train + 90, 1 / 9)
    free = 0
    for arrival in sorted(arrivals):
        start = max(arrival, free)
        free = start + round(6 + sum(rng.expovariate(1 / 8) for _ in range(3)))
        yield arrival, start, free


def typed(seed=SEED):
    rng = random.Random(seed)
    rows = []
    for day in MORNINGS:
        for number, times in enumerate(morning(rng), 1):
            clocks = [f"{t // 3600}:{t // 60 % 60:02}:{t % 60:02}" for t in times]
            rows.append([day if number == 1 else "", str(number), *clocks, ""])
        rows.append([""] * 6)
    rows.pop()
    rows[57][4] = "1" + rows[57][4]  # 18:.. for 8:..
    rows[205][3], rows[205][4] = rows[205][4], rows[205][3]  # two cells swapped
    rows[-1][4:] = "", "had to go"
    top = [
        "# SIMULATED practice log: made by a program. No real queue was watched.",
        "# Station kiosk with one server; four mornings from 8:00 to 9:30",
        "Date,No.,Joined queue,Service began,Left,Remarks",
    ]
    return "\n".join(top + [",".join(row) for row in rows]) + "\n"


def test_the_generator_reproduces_the_file():
    assert practice_log().read_text(encoding="utf-8") == typed()


def test_its_slips_are_named():
    log = course.read_log(practice_log())
    assert log.left_out == ("row 61", "row 209")
    assert len(log.sittings) == 4
    assert any("1 customer unfinished" in note for note in log.notes)


def test_the_formula_falls_far_short_and_the_replay_does_not():
    result = course.fit(practice_log())
    assert result.bursty and result.model is None and result.servers == 1
    assert result.log.Wq > 3.5 * result.candidates["M/G/1"].Wq
    assert result.replay.Wq == pytest.approx(result.log.Wq, rel=0.03)
    assert result.verdict.startswith("No steady-state model fits; replay it instead.")


if __name__ == "__main__":
    practice_log().write_text(typed(), encoding="utf-8", newline="\n")
