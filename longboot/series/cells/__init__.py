"""From a file's bytes to rows of text cells.

Begin with `formats`, which tells what kind of file it is and gives the `Grid` of `grid`.
"""
