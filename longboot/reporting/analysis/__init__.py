"""An analysis of one series, for people to read.

`text` puts it in words and `plot` draws it. Neither changes the answer, which `longboot.analysis`
has already settled.
"""
