"""From a config to cells, from a cell to records, and from records to a summary.

A design is a DGP with a sample size, and a cell is a design with a method. Begin with `expansion`,
which turns a config into a `plan` of cells, and builds each method through the `gate`. A `job`
draws the series of a `design` and applies the methods to them (`evaluation`). That gives `records`,
from which the `summary` is computed. `validity` warns of methods that may mislead, with `advice`.
Nothing here writes a file; `longboot.execution` does that.
"""
