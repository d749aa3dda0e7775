"""The time axis of a series: its calendar, its order and its gaps.

Begin with `timeline`. `ordering` puts the rows in order, and `indexes` reads pandas' dates.
"""
