"""Turning a function into a kind of component. The function itself is left as it was."""

import ast
import inspect
import marshal
import math
import textwrap
from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, Any, Literal, TypeVar, get_type_hints, overload

from pydantic import create_model

from longboot.components.base import Component, digest
from longboot.components.settings import Number, SizeOf
from longboot.errors import InputError, suggest
from longboot.plugin import adapters
from longboot.targets import MEAN, MEMORY, SLOPE, as_target

F = TypeVar("F", bound=Callable[..., Any])
Decorator = Callable[[F], F]
_FUNCTION_TARGETS = (MEMORY, MEAN, SLOPE)
_SETTING_TYPES = {int: Annotated[int, SizeOf(-(2**62), lambda n: 2**62)], float: Number}


@overload
def estimator(function: F, /) -> F: ...
@overload
def estimator(
    *,
    target: str = ...,
    batched: bool = ...,
    standard_error: bool = ...,
    valid_d: tuple[float, float] = ...,
    invariant: bool = ...,
) -> Decorator[F]: ...
def estimator(
    function: Any = None,
    /,
    *,
    target: str = "d",
    batched: bool = False,
    standard_error: bool = False,
    valid_d: tuple[float, float] = (-math.inf, math.inf),
    invariant: bool = False,
) -> Any:
    """`f(x)` gives an estimate of the target (d, mean or slope), or with `standard_error` a pair.

    If `batched`, x has a series in each row, and the results are arrays. `invariant` claims that a
    series' units do not matter, which `longboot check` then tests.
    """
    if (aim := as_target(target)) not in _FUNCTION_TARGETS:
        raise InputError(f"unknown target '{target}'; {suggest(target, _FUNCTION_TARGETS)}")
    base = adapters.FunctionMemoryEstimator if aim.measures_memory else adapters.FunctionEstimator
    traits = {"target": aim, "batched": batched, "gives_se": standard_error, "range_of_d": valid_d}
    return _decorate(function, base, 1, traits | {"follows_units": invariant})


@overload
def dgp(function: F, /) -> F: ...
@overload
def dgp(*, batched: bool = ..., **truth: float) -> Decorator[F]: ...
def dgp(function: Any = None, /, *, batched: bool = False, **truth: float) -> Any:
    """`f(n, rng)` gives a series or, if `batched`, `f(n, count, rng)` gives one in each row.

    The true `d`, `mean` and `slope` are the settings with those names, or are given here; otherwise 0.
    """
    for name in truth.keys() - {"d", "mean", "slope"}:
        raise InputError(
            f"@plugin.dgp has no option '{name}'; {suggest(name, ['batched', 'd', 'mean', 'slope'])}"
        )
    return _decorate(
        function, adapters.FunctionDgp, 2 + batched, {"batched": batched, "true_values": truth}
    )


@overload
def bootstrap(function: F, /) -> F: ...
@overload
def bootstrap(*, batched: bool = ...) -> Decorator[F]: ...
def bootstrap(function: Any = None, /, *, batched: bool = False) -> Any:
    """`f(x, rng)` gives a resample or, if `batched`, `f(x, count, rng)` gives one in each row.

    It also takes a `prefilter`; x is then the differenced series, centred and scaled to unit variance.
    """
    return _decorate(function, adapters.FunctionBootstrap, 2 + batched, {"batched": batched})


@overload
def inference(function: F, /) -> F: ...
@overload
def inference(*, gives: Literal["interval", "p_value", "estimate"] = ...) -> Decorator[F]: ...
def inference(function: Any = None, /, *, gives: str = "interval") -> Any:
    """A function of one series' `x`, `estimate`, `se`, `resampled` or `reference`, asked for by name.

    It gives (lower, upper), a p-value or a corrected estimate. An interval has the setting `level`, and
    a test has `alpha` and `h0`; name them too if the function needs them.
    """
    if gives not in adapters.INFERENCES:
        raise InputError(
            f"an inference cannot give '{gives}'; {suggest(gives, adapters.INFERENCES)}"
        )

    def decorate(function: F) -> F:
        inputs = tuple(
            name for name in inspect.signature(function).parameters if name in adapters.EVIDENCE
        )
        traits = {
            "fields": inputs,
            "needs_resamples": "resampled" in inputs,
            "needs_standard_error": "se" in inputs,
        }
        return _decorate(function, adapters.INFERENCES[gives], len(inputs), traits)

    return decorate(function) if function else decorate


def metric(function: F, /) -> F:
    """A function of a cell's `estimate`, `truth`, `lower`, `upper` or `p_value`, asked for by name.

    Each is an array over the replications. It gives one number, or one for each replication to be averaged.
    """
    inputs = tuple(inspect.signature(function).parameters)
    for name in set(inputs) - adapters.RECORD_FIELDS.keys():
        raise InputError(
            f"a metric cannot ask for '{name}'; {suggest(name, adapters.RECORD_FIELDS)}"
        )
    return _decorate(function, adapters.FunctionMetric, len(inputs), {"fields": inputs})


def _decorate(function: Any, base: type[Component], leading: int, traits: dict[str, Any]) -> Any:
    def decorate(function: F) -> F:
        _Recipe(function, base, leading, traits)()
        return function

    return decorate(function) if function else decorate


@dataclass(frozen=True)
class _Recipe:
    """How to make a function's kind. It can be pickled, and so makes the kind again in a worker."""

    function: Callable[..., Any]
    base: type[Component]
    leading: int
    """How many of its parameters longboot fills in. The others are settings."""
    traits: dict[str, Any]

    def __call__(self, *_: str) -> type[Component]:
        function = getattr(
            self.function, "py_func", self.function
        )  # Numba keeps the original there
        parameters = list(inspect.signature(function).parameters.values())
        if len(parameters) < self.leading:
            raise InputError(
                f"a {self.base.slot} takes {self.leading} arguments before its settings; add them"
            )
        own = parameters if "fields" in self.traits else parameters[self.leading :]
        own = [
            p
            for p in own
            if p.name not in self.traits.get("fields", ()) and p.kind != p.VAR_KEYWORD
        ]
        fields: Any = {
            p.name: self._field(p, function) for p in own if p.name not in self.base.model_fields
        }
        kind = create_model(
            function.__name__,
            __base__=self.base,
            __module__=function.__module__,
            __doc__=inspect.getdoc(function),
            **fields,
        )
        shared = {
            "kind": function.__name__,
            "function": staticmethod(self.function),
            "provider": self,
        }
        shared |= {
            "arguments": tuple(p.name for p in own),
            "revision": _revision(function, self.traits),
        }
        for name, value in (self.traits | shared).items():
            setattr(kind, name, value)
        kind.register()
        return kind

    def _field(self, parameter: inspect.Parameter, function: Callable[..., Any]) -> tuple[Any, Any]:
        """Its type is the annotation's or the default's. A whole number may be written as a rule in n."""
        if (
            hasattr(self.base, parameter.name)
            or parameter.name in self.base.__class_vars__
            or parameter.name[0] == "_"
        ):
            raise InputError(f"a setting cannot be called '{parameter.name}'; rename that argument")
        required = parameter.default is parameter.empty
        guess = Any if required or parameter.default is None else type(parameter.default)
        if guess is str and parameter.default.startswith("n^"):
            guess = int
        annotation = get_type_hints(function, include_extras=True).get(parameter.name, guess)
        return _SETTING_TYPES.get(annotation, annotation), ... if required else parameter.default


def _revision(function: Any, traits: dict[str, Any]) -> str:
    """It changes with the function's code, so that an edit never mixes with old records."""
    try:
        code: object = ast.unparse(ast.parse(textwrap.dedent(inspect.getsource(function))))
    except (OSError, SyntaxError):
        code = marshal.dumps(function.__code__, 2)
    return digest(code, function.__defaults__, function.__kwdefaults__, sorted(traits.items()))
