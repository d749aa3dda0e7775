"""Sizes written as rules in n, such as `2*n^(1/3)`. A rule is parsed, never executed."""

import ast
import math
import operator
import re
from collections.abc import Callable

_MAX_LENGTH = 200
_SLACK = 1e-9
"""1000^(1/3) is 9.999999999999998 in floating point, and must still round down to 10."""

_FUNCTIONS: dict[str, Callable[..., float]] = {
    "floor": lambda x: math.floor(x + _SLACK),
    "ceil": lambda x: math.ceil(x - _SLACK),
    "round": lambda x: math.floor(x + 0.5 + _SLACK),
    "sqrt": math.sqrt,
    "log": math.log,
    "ln": math.log,
    "log2": math.log2,
    "log10": math.log10,
    "min": min,
    "max": max,
}
_OPERATORS: dict[type[ast.operator], Callable[[float, float], float]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: math.pow,
}


def evaluate_rule(rule: str, n: int) -> int:
    """Return the value of a rule at n, rounded down.

    Raises
    ------
    ValueError
        If the text is not a rule, or has no finite value at this n.
    """
    if rule.count("(") > rule.count(")"):
        raise ValueError(
            f"the rule {rule[:60]} lacks a ')'; add it, "
            "or put quotes around a rule that holds a comma"
        )
    try:
        if len(rule) > _MAX_LENGTH or not re.fullmatch(r"[\w .,+*/^()-]+", rule):
            raise SyntaxError
        tree = ast.parse(rule.strip().replace("^", "**"), mode="eval")
        return int(_FUNCTIONS["floor"](_value(tree.body, n)))
    except (SyntaxError, TypeError, RecursionError):
        raise ValueError(
            f"'{rule[:60]}' is not a whole number or a rule in n; "
            "write one like n^0.65 or ceil(log(n)^2), "
            f"from + - * / ^ and {', '.join(_FUNCTIONS)}"
        ) from None
    except (ArithmeticError, ValueError):
        raise ValueError(f"the rule {rule} has no finite value at n={n}; change it") from None


def _value(node: ast.expr, n: int) -> float:
    """Evaluate a parsed rule, and raise `SyntaxError` at anything but the allowed arithmetic."""
    match node:
        case ast.Constant(value=int(number) | float(number)) if not isinstance(number, bool):
            return float(number)
        case ast.Name(id="n"):
            return float(n)
        case ast.UnaryOp(op=ast.USub(), operand=operand):
            return -_value(operand, n)
        case ast.BinOp(left=left, op=op, right=right) if type(op) in _OPERATORS:
            return _OPERATORS[type(op)](_value(left, n), _value(right, n))
        case ast.Call(func=ast.Name(id=name), args=arguments, keywords=[]) if name in _FUNCTIONS:
            return float(_FUNCTIONS[name](*(_value(argument, n) for argument in arguments)))
    raise SyntaxError
