"""The actions that run a SELECT: see protocol.ts."""

import json
import math
import re
import uuid
from decimal import Decimal
from typing import Any
from urllib.parse import unquote

from assay_footers import describe_files
from assay_functions import register_functions
from pyspark.sql import Column, DataFrame, SparkSession
from pyspark.sql import functions as F
from pyspark.sql import types as T

Json = dict[str, Any]

# Of compressed Parquet, which grows several times in a shuffle.
BYTES_PER_TASK = 16 * 1024 * 1024
# Below this, generating code and planning again take longer than the work.
SMALL_BYTES = 4 * 1024 * 1024
# Plans ask for measures, never for rows. This keeps a mistake from filling the driver.
MOST_ROWS = 100_000
SCHEME = r"^\w+:/+|^/+"


class Statements:
    def __init__(self, spark: SparkSession) -> None:
        self.spark = spark
        self.view_ids: dict[str, str] = {}
        register_functions(spark)

    def query(self, request: Json) -> Json:
        frame = self.frame_of(request)
        fields = frame.schema.fields
        # A query's own names can repeat.
        numbered = frame.toDF(*(f"c{n}" for n in range(len(fields))))
        values = [f"CAST(c{n} AS {portable_type(field.dataType)})" for n, field in enumerate(fields)]
        rows = numbered.selectExpr(*values).limit(MOST_ROWS + 1).collect()
        if len(rows) > MOST_ROWS:
            return {"error": f"Execution Error: The query returns over {MOST_ROWS} rows."}
        return {
            "columns": [{"name": field.name, "type": field.dataType.simpleString()} for field in fields],
            "rows": [[as_json(item, field.dataType) for field, item in zip(fields, row, strict=True)] for row in rows],
        }

    def write(self, request: Json) -> Json:
        frame = self.frame_of(request)
        # Parquet has no type for a bare NULL.
        untyped = [field.name for field in frame.schema if isinstance(field.dataType, T.NullType)]
        if untyped:
            frame = frame.withColumns({name: F.lit(None).cast("string") for name in untyped})
        # A new folder each time, so that no second run can touch a file that the first one's answer names.
        folder = f"{request['parent']}/spark-{uuid.uuid4().hex}"
        writer = frame.write.partitionBy(request["splitBy"]) if "splitBy" in request else frame.write
        writer.parquet(folder)
        schema = ", ".join(f"{quoted(field.name)} {field.dataType.simpleString()}" for field in frame.schema)
        result = {"folder": folder, "schema": schema, "columns": frame.columns, "bytes": self.size_of(folder)}
        if "constants" in request:
            stored = T.StructType([field for field in frame.schema if field.name != request.get("splitBy")])
            result["files"] = describe_files(self.spark, folder, stored, request["constants"])
        return result

    def frame_of(self, request: Json) -> DataFrame:
        self.size_for(request["bytes"])
        for view in request["views"]:
            if self.view_ids.get(view["name"]) != view["id"]:
                frame = self.spark.sql(view["sql"]) if "sql" in view else self.read(view)
                frame.createOrReplaceTempView(quoted(view["name"]))
                self.view_ids[view["name"]] = view["id"]
        return self.spark.sql(request["sql"])

    def size_for(self, size: int) -> None:
        is_large = size >= SMALL_BYTES
        tasks = max(math.ceil(size / BYTES_PER_TASK), self.spark.sparkContext.defaultParallelism) if is_large else 1
        self.spark.conf.set("spark.sql.shuffle.partitions", str(tasks))
        self.spark.conf.set("spark.sql.adaptive.enabled", is_large)
        self.spark.conf.set("spark.sql.codegen.wholeStage", is_large)
        self.spark.conf.set("spark.sql.codegen.factoryMode", "FALLBACK" if is_large else "NO_CODEGEN")

    def read(self, source: Json) -> DataFrame:
        paths: list[str] = source["paths"]
        reader = self.spark.read.format(source["format"]).schema(source["schema"]).options(**source.get("options", {}))
        frame = reader.load([re.sub(r"[\\*?\[\]{}]", r"\\\g<0>", path) for path in paths])
        if not paths:
            # This tells the planner that a join with it needs no shuffle.
            frame = frame.limit(0)
            return frame.withColumn(source["fileColumn"], F.lit(0)) if "fileColumn" in source else frame
        if source.get("withMetadata"):
            return frame.select("*", F.col("_metadata").alias("__metadata"))
        if "fileColumn" not in source and "partitions" not in source:
            return frame
        return self.with_file_facts(frame, source)

    def with_file_facts(self, frame: DataFrame, source: Json) -> DataFrame:
        """Joins each row to the position and the partition values of its file."""
        positions = {re.sub(SCHEME, "", path): position for position, path in enumerate(source["paths"])}
        partitions: list[Json] = source.get("partitions", [{}] * len(positions))
        names = [name for name in frame.columns if any(name in partition for partition in partitions)]
        rows = []
        for uri in frame.inputFiles():
            position = positions[unquote(re.sub(SCHEME, "", uri))]
            values = [partitions[position].get(name) for name in names]
            # Spark has two spellings of a local file's URI.
            spellings = {re.sub("^file:/+", start, uri) for start in ("file:/", "file:///")}
            rows += [{"uri": spelling, "position": position, "values": values} for spelling in spellings]
        facts = F.from_json(F.lit(json.dumps(rows)), "array<struct<uri: string, position: int, values: array<string>>>")
        files = self.spark.range(0, 1, 1, 1).select(F.explode(facts).alias("__facts"))
        own_uri = F.col("_metadata.file_path").alias("__uri")
        joined = frame.select("*", own_uri).join(F.broadcast(files), F.col("__uri") == F.col("__facts.uri"), "left")
        # A row with no position would be neither kept nor replaced by a merge.
        position_of = F.coalesce(F.col("__facts.position"), F.raise_error("FileNotFound among those given"))

        def value_of(field: T.StructField) -> Column:
            own = F.col(quoted(field.name))
            if field.name not in names:
                return own
            logged = F.col("__facts.values")[names.index(field.name)].cast(field.dataType)
            return F.coalesce(own, logged).alias(field.name)

        position_column = [position_of.alias(source["fileColumn"])] if "fileColumn" in source else []
        return joined.select(*map(value_of, frame.schema), *position_column)

    def size_of(self, folder: str) -> int:
        java: Any = self.spark._jvm
        path = java.org.apache.hadoop.fs.Path(folder)
        files = path.getFileSystem(self.spark._jsc.hadoopConfiguration())
        return int(files.getContentSummary(path).getLength())


def quoted(name: str) -> str:
    return "`" + name.replace("`", "``") + "`"


def portable_type(kind: T.DataType) -> str:
    """The type with times as text. Python would give them in its own zone, and only for the years 1 to 9999."""
    if isinstance(kind, T.StructType):
        return f"struct<{', '.join(f'{quoted(field.name)}: {portable_type(field.dataType)}' for field in kind)}>"
    if isinstance(kind, T.ArrayType):
        return f"array<{portable_type(kind.elementType)}>"
    return kind.simpleString() if isinstance(kind, T.NumericType | T.BooleanType) else "string"


def as_json(value: Any, kind: T.DataType) -> object:
    """A value as DuckDB's client gives it: see `Row` in lib/common/json.ts."""
    if value is None:
        return None
    if isinstance(kind, T.StructType):
        return {field.name: as_json(item, field.dataType) for field, item in zip(kind, value, strict=True)}
    if isinstance(kind, T.ArrayType):
        return [as_json(item, kind.elementType) for item in value]
    if isinstance(value, Decimal):
        return format(value, "f")
    if isinstance(value, float) and not math.isfinite(value):
        return str(value).replace("inf", "Infinity").replace("nan", "NaN")
    return str(value) if isinstance(kind, T.LongType) else value
