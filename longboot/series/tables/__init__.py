"""From rows of cells to the column of a series and the column of its times.

`extent` finds the table among the titles and footers, and `selection` finds the series in it.
"""
