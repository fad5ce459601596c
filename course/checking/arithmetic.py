"""Evaluates the small formulas that say how one part of an answer follows from another.

They are text, so that a homework key can carry them, and they can do nothing but arithmetic.
"""

import ast
import math
import operator
from collections.abc import Callable, Mapping
from typing import Any

_OPERATORS: dict[type, Callable[..., float]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: math.pow,
}
_FUNCTIONS: dict[str, Callable[..., float]] = {
    "ceil": math.ceil,
    "floor": math.floor,
    "exp": math.exp,
    "log": math.log,
    "sqrt": math.sqrt,
    "min": min,
    "max": max,
}


def evaluate(formula: str, names: Mapping[str, Any]) -> float:
    """The formula's value, or NaN where the arithmetic fails for these numbers."""

    def value(node: ast.expr) -> float:
        match node:
            case ast.Constant(value=int() | float() as number):
                return float(number)
            case ast.Name(id=name) if name in names:
                return float(names[name])
            case ast.UnaryOp(op=ast.USub(), operand=operand):
                return -value(operand)
            case ast.BinOp(left=left, op=op, right=right) if type(op) in _OPERATORS:
                return _attempt(_OPERATORS[type(op)], value(left), value(right))
            case ast.Call(func=ast.Name(id=name), args=arguments) if name in _FUNCTIONS:
                return _attempt(_FUNCTIONS[name], *map(value, arguments))
        raise ValueError(
            f"follows={formula!r} cannot use {ast.unparse(node)!r}: it may use the parameters, "
            f"earlier parts, + - * / ** and {', '.join(_FUNCTIONS)}"
        )

    try:
        tree = ast.parse(formula, mode="eval")
    except SyntaxError:
        raise ValueError(f"follows={formula!r} is not a formula") from None
    return value(tree.body)


def _attempt(function: Callable[..., float], *arguments: float) -> float:
    try:
        return float(function(*arguments))
    except (ArithmeticError, ValueError):
        return math.nan
