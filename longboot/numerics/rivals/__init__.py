"""Weighing long memory against the processes that look like it.

Begin with `evidence`, which gives each explanation of a series its marginal likelihood. `families`
lists the spectra that each explanation allows, `likelihood` scores a series under a grid of them,
and `shifts` finds the dates at which its level moves.
"""
