"""A run from start to finish: workers, scheduling, and the records on disk.

Begin with `run.run_study`, which every caller uses. It claims a `folder`, has `verification` check
the records there against today's code, and has `compute` turn the `missing` ones into jobs. The
`scheduler` hands those to `workers` or to a Dask `cluster`, the `store` keeps their output, and
`summary` reads it back. `merge` finishes a study that was run in `shards`.
A local worker does its `warm_up` while the main process loads.
"""
