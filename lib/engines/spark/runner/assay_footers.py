"""What the Delta log says of each written file, taken from its Parquet footer so that no row is read again."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from datetime import date, datetime, timedelta
from decimal import Decimal
from typing import Any

from pyspark.sql import SparkSession
from pyspark.sql import functions as F
from pyspark.sql import types as T

Json = dict[str, Any]

FOOTERS_AT_ONCE = 16
# The log keeps less of a text than this.
BOUND_LENGTH = 64


def describe_files(spark: SparkSession, folder: str, schema: T.StructType, constants: list[str]) -> list[Json]:
    """`FileFacts` of protocol.ts for each file with rows. Each has one value in the columns `constants`."""
    java: Any = spark._jvm
    settings = spark._jsc.hadoopConfiguration()
    root = java.org.apache.hadoop.fs.Path(folder)
    listing = root.getFileSystem(settings).listFiles(root, True)
    statuses = []
    while listing.hasNext():
        statuses.append(listing.next())
    parquet = java.org.apache.parquet.hadoop
    open_file, input_of = parquet.ParquetFileReader.open, parquet.util.HadoopInputFile.fromStatus

    def describe(status: Any) -> Json:
        reader = open_file(input_of(status, settings))
        try:
            rows = reader.getRecordCount()
            # Every column is one leaf, as no table has a struct.
            groups = [group.getColumns() for group in reader.getFooter().getBlocks()]
        finally:
            reader.close()
        path = status.getPath().toString()
        columns = {
            field.name: column_facts([group.get(n).getStatistics() for group in groups], field.dataType)
            for n, field in enumerate(schema)
            if not isinstance(field.dataType, T.ArrayType)
        }
        values = {name: constant_of(path, name, columns[name], rows) for name in constants if rows > 0}
        name = path[path.rindex(root.getName()) :]
        return {"name": name, "size": status.getLen(), "rows": rows, "columns": columns, "constants": values}

    def constant_of(path: str, name: str, facts: Json, rows: int) -> str | None:
        if facts.get("nulls") == rows or len(facts.get("min", "_" * BOUND_LENGTH)) < BOUND_LENGTH:
            return facts.get("min")
        first = spark.read.parquet(path).select(F.col(f"`{name}`").cast("string")).first()
        return None if first is None else str(first[0])

    data_files = [status for status in statuses if status.getPath().getName().endswith(".parquet")]
    with ThreadPoolExecutor(FOOTERS_AT_ONCE) as threads:
        files = list(threads.map(describe, data_files))
    return sorted((file for file in files if file["rows"] > 0), key=lambda file: str(file["name"]))


def column_facts(groups: list[Any], kind: T.DataType) -> Json:
    """Parquet leaves out the statistics of a row group with a very long text, and then nothing is known."""
    if any(group.isEmpty() for group in groups):
        return {}
    facts: Json = {"nulls": sum(group.getNumNulls() for group in groups)}
    filled = [group for group in groups if group.hasNonNullValue()]
    # Python has no year 10000, and a bound can be left out.
    with suppress(OverflowError):
        if filled:
            low = min(stored_value(group.genericGetMin(), kind) for group in filled)
            high = max(stored_value(group.genericGetMax(), kind) for group in filled)
            facts |= {"min": as_text(low, kind), "max": as_text(high, kind)}
    return facts


def stored_value(value: Any, kind: T.DataType) -> Any:
    if isinstance(value, int | float):
        return value
    data = bytes(value.getBytes())
    return int.from_bytes(data, "big", signed=True) if isinstance(kind, T.DecimalType) else data


def as_text(value: Any, kind: T.DataType) -> str:
    """As DuckDB spells a bound."""
    if isinstance(kind, T.DecimalType):
        return format(Decimal(f"{value}e-{kind.scale}"), "f")
    if isinstance(kind, T.DateType):
        return (date(1970, 1, 1) + timedelta(days=value)).isoformat()
    if isinstance(kind, T.TimestampType):
        return (datetime(1970, 1, 1) + timedelta(microseconds=value)).isoformat(" ") + "+00"
    return value.decode()[:BOUND_LENGTH] if isinstance(value, bytes) else str(value).lower()
