"""Tables as Parquet, a row group for each page."""

from typing import IO

import pyarrow as pa
import pyarrow.parquet as pq

from symbet.core.table import Kind, Sheet

_TYPES = {Kind.ID: "string", Kind.PROSE: "string", Kind.COUNT: "int64", Kind.NUMBER: "double"}


def write(sheet: Sheet, file: IO[bytes]) -> None:
    schema = pa.schema([(name, _TYPES[kind]) for name, kind in sheet.columns.items()])
    with pq.ParquetWriter(file, schema, compression="zstd") as writer:
        for page in sheet.pages:
            writer.write_table(pa.table(list(page), schema=schema))
