"""From a file's bytes to rows of text cells.

Begin with `formats`, which gives the `Grid` of `grid`. It asks `signatures` what kind of file the
bytes are, unpacks them with `archives`, and hands them to `text`, `workbooks` or `columnar`.
`parts` chooses among an archive's files or a workbook's sheets, and `guards` holds the limits.
"""
