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
MAX_RANGE_IN_LIST = 10_000
"""The most numbers that the ranges in one inner list, such as ``[[1..600]]``, may stand for."""
MAX_POLYNOMIAL_ORDER = 500
MAX_PUBLISHED_BYTES = 50_000_000

MAX_DATA_BYTES = 250_000_000
"""Of a data file, of one that is unpacked from an archive, and of the text in a workbook."""
MAX_ARCHIVE_DEPTH = 3
MAX_ARCHIVE_FILES = 10_000
MAX_DATA_LINES = 11_000_000
"""This leaves room for comments around the longest series."""
MAX_LINE_BYTES = 1_000_000
MAX_DATA_COLUMNS = 16_384
"""As many as an Excel sheet has."""
MAX_DATA_CELLS = 25_000_000
MAX_WORKBOOK_ROWS = 2_000_000
MAX_WORKBOOK_CELLS = 10_000_000
MAX_UNPACKED_BYTES = 500_000_000
"""Of a workbook, and of the columns of a Parquet file."""
MAX_UNPACKED_RATIO = 100
"""How many times its own size a workbook may unpack to, once that is over `SMALL_WORKBOOK`."""
SMALL_WORKBOOK = 10_000_000
WORKBOOK_MEMORY = 1_250_000_000
WORKBOOK_MEMORY_RATIO = 20
"""Reading a workbook may take `WORKBOOK_MEMORY` bytes, and this many times its unpacked size."""
