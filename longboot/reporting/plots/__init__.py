"""The plots that suit a study. Each sort has a module, which shares rows out among sheets and draws one."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from longboot.errors import InputError, inform, suggest
from longboot.reporting.plots import (
    bias,
    coverage,
    density,
    discrepancy,
    lags,
    nested,
    power,
    published,
    zips,
)
from longboot.reporting.plots.sheet import Plot, Sheet
from longboot.reporting.plots.source import Source
from longboot.reporting.results import StoredStudy

__all__ = ["SORTS", "Plot", "figures_for", "require_kinds"]


@dataclass(frozen=True)
class Sort:
    sheets: Callable[[Source], list[Sheet]]
    draw: Callable[[Source, Sheet], Plot]
    needs: str
    """What a study must have to get one."""
    reads_records: bool = False
    on_request: bool = False


SORTS = {
    "coverage": Sort(coverage.sheets, coverage.draw, "intervals"),
    "power": Sort(
        power.sheets, power.draw, "a test at two or more values of d, mean, slope, h0 or n"
    ),
    "discrepancy": Sort(
        discrepancy.sheets,
        discrepancy.draw,
        "a test whose h0 is a design's true value",
        reads_records=True,
    ),
    "bias": Sort(bias.sheets, bias.draw, "an estimator at two or more lags"),
    "nested": Sort(nested.sheets, nested.draw, "a metric with a value"),
    "zip": Sort(zips.sheets, zips.draw, "intervals", reads_records=True),
    "density": Sort(density.sheets, density.draw, "the inference `density`", reads_records=True),
    "first-density": Sort(
        density.sheets,
        density.draw_first,
        "the inference `density`",
        reads_records=True,
        on_request=True,
    ),
    "lags": Sort(lags.sheets, lags.draw, "the inference `density` at a lag", reads_records=True),
    "published": Sort(
        published.sheets, published.draw, "printed numbers, named under `published:`"
    ),
}


def require_kinds(kinds: Sequence[str]) -> None:
    for kind in kinds:
        if kind not in SORTS:
            raise InputError(f"unknown kind of plot '{kind}'; {suggest(kind, SORTS)}")


def figures_for(
    results: StoredStudy,
    most: int | None = None,
    *,
    kinds: Sequence[str] = (),
    only: Sequence[str] = (),
) -> Iterator[Plot]:
    """Draws each plot as it is asked for, so consume it inside `house_style()`.

    `most` limits the figures of each sort, `kinds` names the sorts, and `only` holds KEY=VALUE conditions.
    """
    require_kinds(kinds)
    source = Source(results, only)
    for kind in dict.fromkeys(kinds) or [
        kind for kind, sort in SORTS.items() if not sort.on_request
    ]:
        sort = SORTS[kind]
        sheets = sort.sheets(source)
        if not sheets and kinds:
            inform(f"{results.name}: no {kind} plot, which needs {sort.needs}")
        elif sheets and sort.reads_records and not source.has_records():
            inform(
                f"{results.name}: no {kind} plot, which needs records; `longboot run` computes them"
            )
        else:
            if most is not None and len(sheets) > most:
                inform(f"{results.name}: drawing {most} of {len(sheets)} {kind} plots")
                sheets = _representatives(sheets, most)
            yield from (sort.draw(source, sheet) for sheet in sheets)


def _representatives(sheets: list[Sheet], count: int) -> list[Sheet]:
    """Evenly spaced among the fuller sheets. Their numbers play no part in the choice."""
    sizes = sorted((len(sheet.rows) for sheet in sheets), reverse=True)
    fuller = [sheet for sheet in sheets if len(sheet.rows) >= min(sizes[0] / 2, sizes[count - 1])]
    return [fuller[i * len(fuller) // count] for i in range(count)]
