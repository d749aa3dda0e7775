"""The committed results must be what today's code gives."""

import json
from pathlib import Path

import pytest

from longboot.config.loading import load_config, shipped_studies
from longboot.files import read_csv
from longboot.study.expansion import expand
from longboot.study.job import Job, run_job
from longboot.study.selection import select
from longboot.study.summary import VALUE_COLUMNS, format_row, summarise

REFERENCE = Path(__file__).parents[1] / "results" / "reference"
STUDIES = sorted(folder.name for folder in REFERENCE.iterdir())

CHEAP_CELLS = {
    "recommended": ["n=128 dgp_d=0.7 dgp_ar=0.6"],
    "recommended_comparison": ["n=64 dgp_d=1 dgp_ma=-0.5 inference=bias_aware"],
    "recommended_mean": ["n=100 dgp_d=0.4 dgp_ma=-0.5"],
    "recommended_trend": ["n=100 dgp_d=1 dgp_ma=-0.5"],
    "recommended_mean_comparison": ["n=50 dgp_d=0.3 dgp_ma=0.5"],
    "recommended_trend_comparison": ["n=50 dgp_d=1.25 dgp_ar=0.9"],
    "audit": ["n=1000 dgp_d=0.45 dgp_ar=0 dgp_ma=0 estimator=mean bootstrap=iid inference=basic"],
    "verdicts": ["n=500 dgp=mean_break"],
    "hou_perron2014": ["n=256 dgp_ar=0.6 dgp_shifts=10"],
    "spurious_memory": ["n=500 dgp=level_shifts dgp_d=0 statistic=qu statistic_prewhiten=false"],
    "grose2014": [
        "n=100 dgp_d=0.2 dgp_ar=0.6 estimator=irf estimator_lag=6 "
        "bootstrap_order=aic bootstrap_prefilter=",
        "n=100 dgp_d=0.4 dgp_ar=0.9 estimator_lag=50 inference=hosking",
    ],
    "ko2008": ["n=50 dgp_d=0.35 estimator_adjustment=oracle"],
    "kapetanios2011": [
        "n=100 dgp_d=0.4 dgp_ar=0.3 estimator=normalised_mean bootstrap=stationary",
        "n=100 dgp_d=0.2 dgp_ar=0.8 estimator=mean bootstrap=sieve inference_level=0.9",
    ],
    "kapetanios2011_as_printed": ["n=100 dgp_d=0.8 dgp_ar=0.8 bootstrap=circular_block"],
    "maharaj1999": [
        "n=100 dgp_d=0.45 dgp_ar=-0.6 inference_alpha=0.05 estimator_demean=false",
        "n=100 dgp_ma=-0.5 estimator_truncation=n^0.9 inference_alpha=0.05",
    ],
    "arteche2020": [
        "n=64 dgp_d=0.4 dgp_ar=0 estimator_m=8 bootstrap_k=10 bootstrap_pilot_m=8",
        "n=64 dgp_d=0.7 dgp_ar=0.6 estimator_m=3 bootstrap=sieve "
        "bootstrap_prefilter_m=15 inference=percentile",
    ],
}


def rerun(name, conditions):
    study = select(expand(load_config(name)), conditions.split())
    for plan in study.plan.designs:
        methods = tuple(study.methods[cell.method] for cell in plan.cells)
        replications = max(cell.replications for cell in plan.cells)
        result = run_job(Job(study.designs[plan.id], methods, 0, replications))
        assert result.stop == replications
        yield from summarise(
            plan, lambda cell, found=result.records: found[cell.method].take(0, cell.replications)
        )


def identify(row):
    return frozenset((k, v) for k, v in row.items() if v and k not in VALUE_COLUMNS[1:])


@pytest.mark.parametrize(
    ("name", "conditions"), [(name, cells) for name in STUDIES for cells in CHEAP_CELLS[name]]
)
def test_rerunning_a_cell_gives_the_committed_numbers(name, conditions):
    committed = {identify(row): row for row in read_csv(REFERENCE / name / "summary.csv")}
    rows = list(rerun(name, conditions))
    assert rows
    for row in map(format_row, rows):
        stored = committed[identify(row)]
        # Another processor rounds differently, which may tip a single replication of a share.
        assert float(row["value"]) == pytest.approx(
            float(stored["value"]), rel=1e-6, abs=0.2 * float(stored["mcse"])
        )
        assert (row["replications"], row["failures"]) == (
            stored["replications"],
            stored["failures"],
        )


@pytest.mark.parametrize("name", STUDIES)
def test_the_committed_run_is_the_shipped_config_at_full_scale(name):
    manifest = json.loads((REFERENCE / name / "manifest.json").read_text(encoding="utf-8"))
    assert manifest["complete"] and not manifest["only"]
    assert manifest["config"] == json.loads(json.dumps(load_config(name).document))


@pytest.mark.parametrize(
    "name", [name for name in shipped_studies() if load_config(name).published]
)
def test_every_printed_number_is_compared(name):
    printed = [(row["table"], row["value"]) for row in read_csv(load_config(name).published)]
    assert [
        (row["table"], row["published"]) for row in read_csv(REFERENCE / name / "comparison.csv")
    ] == printed
