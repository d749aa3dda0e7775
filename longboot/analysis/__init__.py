"""From one series to an answer: estimates, intervals and tests, with their warnings.

Begin with `answer`, which takes these steps in turn: `methods` chooses what to apply (the defaults
are in `defaults.yaml`), `results` applies it, `diagnostics` finds what could mislead, and
`calibration` tries the intervals on simulated series. `testing` has what is special to statistics.
Where values are missing, `filling` completes the series several times, and `pooling` joins the
results.
"""
