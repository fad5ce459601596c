"""The reasons why a valid model may have no answer."""


class UnstableQueueError(ValueError):
    """The queue is overloaded, so it has no steady state."""


class NoFormulaError(ValueError):
    """Theory does not give this quantity, but a simulation does."""


class TooLargeError(NoFormulaError):
    """There is a formula, but it needs more states than this library will work through."""
