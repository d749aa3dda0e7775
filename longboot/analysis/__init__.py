"""From one series to an answer: estimates, intervals and tests, a verdict, and their warnings.

Begin with `answer`, which takes these steps in turn. `methods` chooses what to apply (the defaults
are in `defaults.yaml`), and `cautions` asks `screening` what is wrong with the values. `findings`
computes the numbers: `filling` completes the series, `seasons` adjusts it, `results` and `testing`
apply the methods, `pooling` joins the completions, and `verdict` weighs the rivals. `diagnostics`
finds what could mislead, `calibration` tries the intervals on simulated series, and `account` puts
the verdict in words.
"""
