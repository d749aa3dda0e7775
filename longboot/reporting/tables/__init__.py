"""A summary as tables. Begin with `render`, which is all that ``longboot table`` calls.

`request` chooses the rows, `pivot` gives each a place, and `layout` rounds them, with headings
from `naming` and stars from `significance`. Each format then has a module: `text`, `markdown`,
`latex`, `html` and `csv`.

``longboot run`` uses `naming` and `text`, so those and all that they import must not load pandas.
"""
