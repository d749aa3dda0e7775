"""A job's result as a Parquet file: a row for each method and replication, a column for each field.

Arrays cross to and from Arrow as raw buffers. Arrow's own converters import pandas, which takes
longer than a small study.
"""

import json
from collections.abc import Collection, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from longboot.numerics import Floats, Ints
from longboot.study.job import JobOutput
from longboot.study.records import Records

_HEADER = b"longboot"


def encode(result: JobOutput) -> bytes:
    count, outcomes = result.stop - result.start, list(result.outcomes.values())
    rows = count * len(outcomes)
    columns = {
        "design": _categories([result.design], np.zeros(rows)),
        "method": _categories(list(result.outcomes), np.arange(rows) // count),
        "replication": _numbers(np.tile(np.arange(result.start, result.stop) + 1, len(outcomes))),
        "error": _errors(outcomes),
    }
    for name in sorted({name for outcome in outcomes for name in outcome.record}):
        columns[name] = _field([outcome.record.get(name) for outcome in outcomes], count)
    header = {
        "fields": {method: list(outcome.record) for method, outcome in result.outcomes.items()},
        "failures": sum(len(outcome.errors) for outcome in outcomes),
        "cpu_seconds": result.cpu_seconds,
    }
    table = pa.Table.from_arrays(
        list(columns.values()), list(columns), metadata={_HEADER: json.dumps(header)}
    )
    sink = pa.BufferOutputStream()
    pq.write_table(
        table,
        sink,
        compression="zstd",
        use_dictionary=["design", "method", "error"],
        column_encoding={"replication": "DELTA_BINARY_PACKED"},
        write_statistics=False,
    )
    return bytes(sink.getvalue())


def read_header(data: bytes) -> dict[str, Any]:
    """The fields of each method, in the order of their rows; the number of failures; the CPU time."""
    return json.loads(pq.read_metadata(pa.BufferReader(data)).metadata[_HEADER])


def scalar_fields(path: Path) -> list[str]:
    return [field.name for field in pq.read_schema(path) if pa.types.is_floating(field.type)]


def decode(data: bytes, methods: Collection[str]) -> dict[str, Records]:
    """The outcomes of those of `methods` that the part holds."""
    file = pq.ParquetFile(pa.BufferReader(data))
    header = json.loads(file.metadata.metadata[_HEADER])
    count = file.metadata.num_rows // len(header["fields"])
    names = {
        name for method, fields in header["fields"].items() if method in methods for name in fields
    }
    table = file.read([*names, "error"] if header["failures"] else [*names], use_threads=False)
    columns = {name: table[name].combine_chunks() for name in table.column_names}
    outcomes = {}
    for position, (method, fields) in enumerate(header["fields"].items()):
        if method in methods:
            record = {
                name: _to_numpy(columns[name].slice(position * count, count)) for name in fields
            }
            messages = (
                columns["error"].slice(position * count, count).to_pylist()
                if header["failures"]
                else []
            )
            outcomes[method] = Records(
                count, record, {row: text for row, text in enumerate(messages) if text}
            )
    return outcomes


def _numbers(values: Floats | Ints) -> Any:
    buffer = pa.py_buffer(np.ascontiguousarray(values))
    return pa.Array.from_buffers(pa.from_numpy_dtype(values.dtype), values.size, [None, buffer])


def _offsets(lengths: Sequence[int] | Ints) -> Any:
    return pa.py_buffer(np.append(0, np.cumsum(lengths)).astype(np.int32))


def _categories(names: Sequence[str], codes: Floats | Ints) -> Any:
    texts = [name.encode(errors="replace") for name in names]
    buffers = [None, _offsets([len(text) for text in texts]), pa.py_buffer(b"".join(texts))]
    dictionary = pa.Array.from_buffers(pa.string(), len(texts), buffers)
    indices = [None, pa.py_buffer(codes.astype(np.int32))]
    return pa.DictionaryArray.from_buffers(
        pa.dictionary(pa.int32(), pa.string()), codes.size, indices, dictionary
    )


def _errors(outcomes: Sequence[Records]) -> Any:
    messages = {"": 0}
    codes = np.zeros((len(outcomes), outcomes[0].count), np.int32)
    for position, outcome in enumerate(outcomes):
        for row, message in outcome.errors.items():
            codes[position, row] = messages.setdefault(message, len(messages))
    return _categories(list(messages), codes.ravel())


def _field(by_method: Sequence[Floats | None], count: int) -> Any:
    """A method without this field has NaN, or an empty list where the field is a vector."""
    present = [values for values in by_method if values is not None]
    if present[0].ndim == 1:
        return _numbers(
            np.concatenate([np.full(count, np.nan) if v is None else v for v in by_method])
        )
    items = _numbers(np.concatenate([values.ravel() for values in present]))
    lengths = np.repeat([0 if values is None else values.shape[1] for values in by_method], count)
    return pa.Array.from_buffers(
        pa.list_(items.type), lengths.size, [None, _offsets(lengths)], children=[items]
    )


def _to_numpy(array: Any) -> Floats:
    if pa.types.is_list(array.type):
        offsets = np.frombuffer(array.buffers()[1], np.int32)[
            [array.offset, array.offset + len(array)]
        ]
        return _to_numpy(array.values)[offsets[0] : offsets[1]].reshape(len(array), -1)
    values = np.frombuffer(
        array.buffers()[1], f"f{array.type.byte_width}", array.offset + len(array)
    )
    return values[array.offset :]
