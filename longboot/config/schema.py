"""The config language as a JSON Schema, for editors. What depends on n or on several keys is left to a run."""

from longboot import limits
from longboot.bootstraps import Bootstrap
from longboot.components.base import Component
from longboot.components.build import held_families, kinds_of
from longboot.components.forms import RANGE, Schema, forms_of, written_default
from longboot.config.catalogue import Entry
from longboot.config.loading import DEFAULTS
from longboot.dgps import Dgp
from longboot.estimators import Estimator
from longboot.inference import Inference
from longboot.metrics import Metric

_NOTHING: Schema = {"type": "null"}
_TEXT: Schema = {"type": "string"}


def config_schema() -> Schema:
    """A config that has `plugins` may name kinds that are not loaded here; any other config may not."""
    closed, with_plugins = _Definitions(any_kind=False), _Definitions(any_kind=True)
    choice = {"if": {"required": ["plugins"]}, "then": with_plugins.study(), "else": closed.study()}
    return {
        "$schema": "http://json-schema.org/draft-07/schema#",
        "title": "A longboot study",
        "type": "object",
        **choice,
        "definitions": closed.found | with_plugins.found,
    }


class _Definitions:
    """Each family and kind is defined once and referred to, since components hold components."""

    def __init__(self, any_kind: bool) -> None:
        self.any_kind = any_kind
        self.found: dict[str, Schema] = {}

    def study(self) -> Schema:
        grid = self._grid()
        grids = {"type": "array", "minItems": 1, "items": _mapping(grid)}
        tables = {"type": ["object", "null"], "additionalProperties": _table()}
        keys = {
            "name": {"type": ["string", "number"], "description": "results go to results/<name>"},
            "seed": _whole(0, 2**64 - 1) | {"description": "the root of every random stream"},
            "published": {
                "type": ["string", "null"],
                "description": "a CSV file of printed numbers",
            },
            "plugins": _axis([_TEXT]) | {"description": "Python files that define components"},
            "target_mcse": {
                "type": ["object", "null"],
                "additionalProperties": {"type": "number", "exclusiveMinimum": 0},
                "description": "by metric: run each cell until its MCSE is this small, up to `replications`",
            },
            "tables": tables | {"description": "tables that `longboot table --name` prints"},
            "grids": grids
            | {"description": "each replaces some top-level keys; the study is their union"},
            **grid,
        }
        return _mapping(
            keys | {key: keys[key] | {"default": value} for key, value in DEFAULTS.items()}
        )

    def _grid(self) -> dict[str, Schema]:
        keys = {
            "replications": (_whole(1, limits.MAX_REPLICATIONS), "series for each design"),
            "resamples": (
                _axis([_whole(1, limits.MAX_RESAMPLES), RANGE]),
                "bootstrap draws for each series",
            ),
            "n": (_axis([_whole(limits.MIN_N, limits.MAX_N), RANGE]), "the sample size"),
            "dgp": (_axis([self._family(Dgp)]), "the process that draws the series"),
            "estimator": (_axis([self._family(Estimator)]), "what is computed from each series"),
            "bootstrap": (_axis([self._family(Bootstrap), _NOTHING]), "how a series is resampled"),
            "inference": (
                _axis([self._family(Inference), _NOTHING]),
                "an interval, a test or a correction",
            ),
            "metrics": (
                _axis([self._family(Metric), _NOTHING]),
                "rows of the summary that span cells",
            ),
        }
        return {
            key: schema | {"description": description}
            for key, (schema, description) in keys.items()
        }

    def _family(self, family: type[Component]) -> Schema:
        """A bare kind, or a mapping whose settings suit every kind on its `kind` axis."""
        name = self._name(family.__name__)
        if name not in self.found:
            self.found[name] = {}  # a kind may hold its own family
            kinds = kinds_of(family)
            names = (
                {"anyOf": [{"enum": list(kinds)}, _TEXT]}
                if self.any_kind
                else {"enum": list(kinds)}
            )
            settings = {
                "required": ["kind"],
                "properties": {"kind": _axis([names])},
                "allOf": [
                    {"if": _names(word), "then": self._kind(kind)} for word, kind in kinds.items()
                ],
            }
            self.found[name] = {"if": {"type": "object"}, "then": settings, "else": names}
        return {"$ref": f"#/definitions/{name}"}

    def _kind(self, kind: type[Component]) -> Schema:
        name = self._name(f"{kind.slot}.{kind.kind}")
        if name not in self.found:
            self.found[name] = {}
            fields = kind.model_fields
            self.found[name] = _mapping(
                {"kind": {}} | {key: self._setting(kind, key) for key in fields}
            ) | {
                "description": Entry(kind).summary,
                "required": [
                    "kind",
                    *(key for key, field in fields.items() if field.is_required()),
                ],
            }
        return {"$ref": f"#/definitions/{name}"}

    def _setting(self, kind: type[Component], key: str) -> Schema:
        field = kind.model_fields[key]
        options = [form.schema for form in forms_of(field)]
        if family := held_families(kind).get(key):
            options = [self._family(family), *(option for option in options if option == _NOTHING)]
        notes = {"description": field.description, "default": written_default(field)}
        return _axis(options) | {name: note for name, note in notes.items() if note is not None}

    def _name(self, name: str) -> str:
        return f"{name}.with_plugins" if self.any_kind else name


def _axis(options: list[Schema]) -> Schema:
    """One value, or a list of them."""
    one = options[0] if len(options) == 1 else {"anyOf": options}
    return {"if": {"type": "array"}, "then": {"minItems": 1, "items": one}, "else": one}


def _names(kind: str) -> Schema:
    among = {"type": "array", "contains": {"const": kind}}
    return {"required": ["kind"], "properties": {"kind": {"anyOf": [{"const": kind}, among]}}}


def _mapping(keys: dict[str, Schema]) -> Schema:
    return {"type": "object", "properties": keys, "additionalProperties": False}


def _whole(least: int, most: int) -> Schema:
    return {"type": "integer", "minimum": least, "maximum": most}


def _table() -> Schema:
    words: Schema = {"anyOf": [_TEXT, {"type": "array", "items": _TEXT}]}
    keys: dict[str, Schema] = {
        "title": {
            "type": ["string", "number"],
            "description": "the caption; Table <name> if left out",
        },
        "metric": words | {"description": "the metrics to show"},
        "rows": words | {"description": "keys to nest down the side"},
        "columns": words | {"description": "keys to nest across the top"},
        "only": _axis([{"type": "object"}])
        | {"description": "keys, with the values that a row must have"},
    }
    return _mapping(keys)
