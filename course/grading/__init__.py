"""Homework, submissions and gradebooks. A homework notebook imports only `Homework`."""

from course.grading.homework import Homework

__all__ = ["Homework"]
