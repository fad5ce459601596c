"""The exercises, one module a lesson: ``lesson05_mm1`` holds those of ``05-mm1``."""
