"""Rules in n, such as `2*n^(1/3)` or `4/sqrt(n)`. A rule is parsed, never executed."""

import ast
import functools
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


def is_rule(value: object) -> bool:
    """Tell whether a value is text that mentions n, and so is meant as a rule."""
    return isinstance(value, str) and re.search(r"\bn\b", value) is not None


def evaluate_rule(rule: str, n: int) -> int:
    """Return the value of a rule for a whole number at n. It is rounded down."""
    return int(_FUNCTIONS["floor"](rule_value(rule, n, "a whole number")))


@functools.lru_cache(maxsize=4096)
def value_or_nan(text: str, n: int) -> float:
    """Return the value of a number or a rule at n, or NaN if the text is neither."""
    try:
        return rule_value(text, n) if is_rule(text) else float(text)
    except ValueError:
        return math.nan


def rule_value(rule: str, n: int, expected: str = "a number") -> float:
    """Return the value of a rule at n. An error names what else was `expected`.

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
        if not math.isfinite(value := _value(tree.body, n)):
            raise OverflowError
        return value
    except (SyntaxError, TypeError, RecursionError):
        raise ValueError(
            f"'{rule[:60]}' is not {expected} or a rule in n; "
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
