"""From rows of cells to the column of a series and the column of its times.

Begin with `extent`, which finds the first `table` among a file's titles and footers. It asks `rows`
what each row is, `breaks` where the table ends, and `header` what its columns are called.

`selection` then finds the series in the table. It asks `columns` what each column holds, `timing`
and `parts` which of them tell the time, `keys` which rows to keep, and `periods` which frequency.
`months` and `across` unfold the tables whose times run along the rows.
"""
