"""Short names for components: the kind, and only those settings that tell rows apart."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence

from longboot.bootstraps import Bootstrap
from longboot.components.base import REGISTRY
from longboot.components.build import held_families
from longboot.components.labels import Labels, slot_of
from longboot.components.settings import format_setting
from longboot.dgps import Dgp
from longboot.estimators import Estimator
from longboot.inference import Inference
from longboot.statistics import Statistic

_ALWAYS_STATED = ("d", "m", "k", "block", "order", "level", "alpha", "h0", "lag", "lags")
"""The settings that a reader wants to see even at their defaults."""
_FAMILIES = (Dgp, Estimator, Statistic, Bootstrap, Inference)
_KINDS = {family.slot: REGISTRY.setdefault(family.slot, {}) for family in _FAMILIES}


class SlotNames:
    """Names the components of one slot. Call it with a row to get that row's name.

    The settings that a name leaves out are the same wherever they apply.

    Parameters
    ----------
    slot : str
        Such as ``estimator``. If the rows lack its column, every name is empty.
    rows : sequence of dict
        The key columns of the rows to tell apart. Every row has every column.
    shown_elsewhere : collection of str
        The columns that have headings of their own, and so are left out of the names.

    Attributes
    ----------
    common : dict of str to str
        For each kind, the settings worth stating that its names leave out.
    """

    def __init__(
        self, slot: str, rows: Sequence[Labels], shown_elsewhere: Collection[str] = ()
    ) -> None:
        self._slot = slot
        settings = [
            c for c in rows[0] if slot_of(c) == slot and c != slot and c not in shown_elsewhere
        ]
        by_kind: dict[str, dict[tuple[object, ...], Labels]] = defaultdict(dict)
        for row in rows:
            values = (_is_statistic(row), *(row[column] for column in settings))
            by_kind[row.get(slot, "")][values] = row
        self._holders = _holders(settings, rows, shown_elsewhere)
        free = [column for column in settings if column not in self._holders]
        self._named = {
            kind: _distinguishing(free, list(found.values())) for kind, found in by_kind.items()
        }
        self.common = {
            kind: self._describe(
                found.values(), [c for c in settings if c not in self._named[kind]]
            )
            for kind, found in by_kind.items()
            if kind
        }

    def __call__(self, row: Mapping[str, str]) -> str:
        kind = row.get(self._slot, "")
        settings = (f"{short(column)}={row[column]}" for column in self._named[kind] if row[column])
        return " ".join([kind, *settings])

    def _describe(self, rows: Collection[Labels], columns: Sequence[str]) -> str:
        """State the settings that one kind's rows share, apart from minor defaults."""
        stated = []
        for column in columns:
            holder = self._holders.get(column, self._slot)
            values = {
                row[holder]: row[column]
                for row in rows
                if row[column] and not _goes_without_saying(column, row)
            }
            if len(set(values.values())) == len({row[column] for row in rows} - {""}) == 1:
                stated.append(f"{short(column)}={min(values.values())}")
            else:
                stated += [f"{short(column)}={value} for {kind}" for kind, value in values.items()]
        return ", ".join(stated)


def short(column: str) -> str:
    """Return a key column without its slot, such as ``d`` for ``dgp_d``."""
    return column.partition("_")[2] or column


def _holders(
    settings: Sequence[str], rows: Sequence[Labels], shown: Collection[str]
) -> dict[str, str]:
    """Find the settings that follow from the kind of an inner component with its own heading.

    Each is returned with that component's key.
    """
    return {
        column: key
        for key in shown
        for column in settings
        if key != slot_of(key)
        and column.startswith(f"{key}_")
        and len({(row[key], row[column]) for row in rows}) == len({row[key] for row in rows})
    }


def _distinguishing(settings: Sequence[str], rows: Sequence[Labels]) -> list[str]:
    """Return the settings with several values, and those whose mere presence tells rows apart."""
    named = [column for column in settings if len({row[column] for row in rows} - {""}) > 1]

    def distinct(columns: Sequence[str]) -> int:
        # That a statistic's test lacks an estimator's h0 is no news.
        return len({(_is_statistic(row), *(row[column] for column in columns)) for row in rows})

    for column in settings:
        if distinct([*named, column]) > distinct(named):
            named.append(column)
    return sorted(named, key=settings.index)


def _is_statistic(row: Labels) -> bool:
    return bool(row.get("statistic"))


def _goes_without_saying(column: str, row: Mapping[str, str]) -> bool:
    """Tell whether a setting is a minor one at its default. That of an unknown kind is not."""
    prefix = slot_of(column)
    kind = _KINDS.get(prefix, {}).get(row[prefix])
    while kind is not None:
        key = column.removeprefix(f"{prefix}_")
        if field := kind.model_fields.get(key):
            default = getattr(field.default, "kind", field.default)
            return key not in _ALWAYS_STATED and format_setting(default) == row[column]
        held = [
            (name, family)
            for name, family in held_families(kind).items()
            if key.startswith(f"{name}_")
        ]
        if not held:
            break
        prefix = f"{prefix}_{held[0][0]}"
        kind = REGISTRY[held[0][1].slot].get(row[prefix])
    return False
