"""The largest input that longboot accepts. Each limit is far above real use."""

MIN_N = 4
MAX_N = 10_000_000
MAX_REPLICATIONS = 10_000_000
MAX_RESAMPLES = 1_000_000
MAX_CELLS = 500_000
MAX_WORKERS = 1024
MAX_SHARDS = 100_000
MAX_CONFIG_BYTES = 1_000_000
MAX_CONFIG_DEPTH = 20
MAX_CONFIG_VALUES = 1_000_000
"""The most values that a config may hold once its YAML aliases are written out."""
