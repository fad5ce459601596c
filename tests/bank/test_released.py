"""Learners' notebooks name exercises, their parts and their variants, so none of those may change.

After adding an exercise, run this file with Python to add it to released.json.
"""

import hashlib
import json
from pathlib import Path

import course

RELEASED = Path(__file__).with_name("released.json")


def fingerprint(id):
    """The parts, and a digest of what the first variants draw: the same on every machine."""
    variants = [course.exercise(id, variant) for variant in range(8)]
    drawn = [[one.parameters, one.kind == "choice" and one.answers] for one in variants]
    digest = hashlib.sha256(json.dumps(drawn, sort_keys=True).encode()).hexdigest()[:12]
    return " ".join([digest, *variants[0].answers])


def test_released_exercises_keep_their_parts_and_their_numbers():
    released = json.loads(RELEASED.read_text(encoding="utf-8"))
    assert len(released) > 100
    assert {id: fingerprint(id) for id in released} == released


if __name__ == "__main__":
    now = {exercise.id: fingerprint(exercise.id) for exercise in course.exercises()}
    now |= json.loads(RELEASED.read_text(encoding="utf-8"))
    RELEASED.write_text(json.dumps(now, indent=1) + "\n", encoding="utf-8")
