"""The functions that `longboot` exports, for scripts, notebooks and the command line.

`simulation`, `estimation`, `testing`, `resampling` and `analyzing` work on series, and `running`
and `loading` on studies. They turn Python arguments into plain requests, with the help of
`arguments`, `data`, `batches`, `specs` and `functions`, and leave the statistics to the layers
below. Begin with `estimation`.
"""
