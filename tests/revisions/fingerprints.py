"""A kind's fingerprint: a few numbers for each of its cases, and the revisions that gave them.

`python -m tests.revisions.fingerprints` refreshes the files in `stored/`. It refuses to overwrite
numbers that changed under the same revisions. A file's `examples` are written by hand: they are
settings that reach code which no change of a single setting does.
"""

import json
import sys
from pathlib import Path

import numpy as np

from tests.revisions import cases, probes

STORED = Path(__file__).parent / "stored"
REFRESH = "make fingerprints"
LONG_N = 1250
"""Long series take other paths, such as the FFT for a convolution."""


def read(name):
    path = STORED / f"{name}.json"
    if not path.exists():
        return {"examples": [], "cases": {}}
    return json.loads(path.read_text(encoding="utf-8"))


def write(name, examples, found):
    """Write a case on each line, so that a diff shows which ones moved."""
    lines = ",\n".join(f"{json.dumps(label)}: {json.dumps(case)}" for label, case in found.items())
    text = f'{{"examples": {json.dumps(examples)},\n"cases": {{\n{lines}\n}}}}\n'
    path = STORED / f"{name}.json"
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8", newline="\n")


def compute(name, examples):
    """Return today's revisions and numbers for each case of a kind, by the case's label."""
    kind, found = cases.BUILT_IN[name], {}
    tried = cases.settings_to_try(kind, examples)
    assert kind.slot in probes.BY_SLOT, f"add a probe for the slot {kind.slot} to probes.py"
    untried = list(cases.untried(kind, tried))
    assert tried and not untried, f"add examples to {name}.json that can be built, for {untried}"
    runs = [(settings, cases.N) for settings in tried]
    if kind.slot not in ("inference", "metric"):
        runs.append((tried[0], LONG_N))
    for settings, n in runs:
        component = cases.make(kind, settings, n)
        with np.errstate(all="ignore"):
            for partners, parts, numbers in probes.BY_SLOT[kind.slot](component, n):
                label = f"n={n} {component} {partners}".strip()
                parts = [*component.parts(), *parts]
                found[label] = {
                    "revisions": cases.revisions(parts),
                    "tolerance": tolerance(parts),
                    "numbers": {key: condense(values) for key, values in numbers.items()},
                }
    assert found, f"{name} serves nothing that probes.py offers it; add a partner there"
    return found


def condense(values):
    """Keep up to three numbers as they are, and of more keep three weighted sums."""
    values = np.ravel(values).astype(float)
    if values.size > 3:
        finite = np.isfinite(values)
        weights = np.cos(np.outer([1, 2, 3], np.arange(values.size) ** 2)) / values.size**0.5
        sums = weights @ np.where(finite, values, 0)
        values = sums if finite.all() else [*sums, np.count_nonzero(~finite)]
    return [float(f"{value:.8g}") for value in values]


def tolerance(parts):
    """Return the relative difference that another processor may make to these components.

    Under other BLAS kernels and instruction sets, the three kinds of case below were seen to move
    by up to 1.3e-4, 3e-6 and 2e-8.
    """
    fits = [part.as_arfima_estimator() for part in parts if part.slot == "estimator"]
    prewhitens = any(part.settings().get("prewhiten") for part in parts)
    if prewhitens or any(fit and fit.has_arma for fit in fits):
        return 1e-3  # Rounding decides where a search stops on a flat likelihood.
    if any(part.slot == "bootstrap" for part in parts):
        return 1e-4  # Resamples are in single precision.
    if any(part.kind == "hou_perron" for part in parts):
        return 1e-5  # Near d = 1, its standard error magnifies a move of 3e-8 twentyfold.
    return 1e-6


def agree(case, stored):
    """Tell whether a case's numbers are the stored ones, to the stored tolerance."""

    def close(new, old):
        size = max([0.01, *(abs(value) for value in old if np.isfinite(value))])
        margin = stored["tolerance"] * size
        return len(new) == len(old) and np.allclose(new, old, rtol=0, atol=margin, equal_nan=True)

    new, old = case["numbers"], stored["numbers"]
    return new.keys() == old.keys() and all(close(new[key], old[key]) for key in old)


def forgotten(name, found, stored):
    """Describe each case whose numbers changed while no revision that took part in it did."""
    return [
        f"{name}: {label} gave {stored[label]['numbers']}, and gives {case['numbers']}"
        for label, case in found.items()
        if label in stored
        and case["revisions"] == stored[label]["revisions"]
        and not agree(case, stored[label])
    ]


def outdated(found, stored):
    """Return the labels of the cases that are new, gone, or stored under other revisions."""
    new = {(label, case["revisions"]) for label, case in found.items()}
    old = {(label, case["revisions"]) for label, case in stored.items()}
    return sorted({label for label, _ in new ^ old})


def stored_names():
    return {f"{path.parent.name}/{path.stem}" for path in STORED.glob("*/*.json")}


def refresh(names):
    """Store what is new or revised, and return the changes for which a kind was left as it is."""
    refused = []
    for name in names:
        stored = read(name)
        found = compute(name, stored["examples"])
        if changes := forgotten(name, found, stored["cases"]):
            refused += changes
        elif labels := outdated(found, stored["cases"]):
            # The other cases keep their digits, so that rounding never shows in a diff.
            kept = {label: stored["cases"][label] for label in found if label not in labels}
            write(name, stored["examples"], found | kept)
            print(f"{name}: {len(labels)} of its cases are refreshed")
    return refused


def main():
    refused = refresh(cases.BUILT_IN)
    for name in stored_names() - cases.BUILT_IN.keys():
        (STORED / f"{name}.json").unlink()
    if refused:
        fix = "Undo the change, or raise the `revision` of each kind whose own code gives them."
        sys.exit("\n".join([*refused, f"These numbers are not stored. {fix}"]))


if __name__ == "__main__":
    main()
