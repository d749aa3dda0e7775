"""An analysis of one series, for people to read.

`text` puts it in words, `plot` draws it from the `panels`, and `page` joins the two in an HTML
page. None of them changes the answer, which `longboot.analysis` has already settled.
"""
