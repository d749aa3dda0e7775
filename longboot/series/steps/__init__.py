"""The steps that `preparation` takes, from the observations as given to the series.

Begin with `stretch`, which each step takes and returns. In the order of their use, `spans` picks
the rows, `ordering` sorts them and finds their calendar, `means` averages them by period, `gaps`
deals with what is missing, and `transforms` changes the values. `refusal` words a refusal of gaps.
"""
