"""A stored study beside a paper's published values. Begin with `verdicts`.

`text` writes what ``longboot compare`` prints. The rule that judges a single value is in
`longboot.study.comparison`, because a run applies it too.
"""
