"""The panels of an analysis's picture.

`series` draws the values and their autocorrelations, `spectrum` the periodogram, and `memory` the
estimates of d. Each takes its numbers from the analysis, so that it agrees with the text.
"""
