"""The plots of a stored study.

Begin with `kinds`, which lists the kinds of plot and draws those that suit a study. Each kind has
a module with two functions: ``specify`` chooses rows of the summary for each figure, and ``draw``
draws one figure. They share `data` (the summary and records), `facets` (dividing rows among
figures, panels and series), `labels`, `drawing` and `figures` (the style, and saving). `saving`
writes a study's plots into its folder.
"""
