"""From a user's file, array or pandas object to a series that is complete and oldest first.

Begin with `reading` for a file and `arrays` for a Python object. Both judge their times by
`timeline` and `ordering`, and give the `TimeSeries` of `base`. `cells`, `numbers` and `dates` are
the steps from a file's bytes to its values, and `guards` refuses a file that is too large.

A message names an option in backticks, as a Python keyword. The command line turns it into a flag.
"""
