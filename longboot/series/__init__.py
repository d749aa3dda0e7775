"""From a user's file, array or pandas object to the series that is analysed.

Begin with `reading`, which takes a file through four steps: `cells` turns its bytes into rows of
text, `tables` finds one series' values and times among them, `times` works out the calendar, and
`preparation` applies the user's `options` to give the `TimeSeries` of `base`. `arrays` brings a
Python object to the same last step.

A message names an option in backticks, as a Python keyword. The command line turns it into a flag.
"""
