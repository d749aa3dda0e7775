"""The time axis of a series: its calendar, its holidays, and how its times are written.

Begin with `timeline`, which finds the step of a column of times. `calendars` counts in such steps,
`holidays` tells a market's closures from gaps, `indexes` reads pandas' dates, and `writing` spells
a time for the user.
"""
