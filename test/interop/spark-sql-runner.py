"""Runs SQL on a local Spark for spark-sql.test.ts: a JSON request on standard input, the results in the named file."""

import json
import sys
from datetime import date, datetime
from decimal import Decimal
from pathlib import Path
from tempfile import TemporaryDirectory

from pyspark.errors import PySparkException
from pyspark.sql import SparkSession

SETTINGS = {
    "spark.ui.enabled": "false",
    "spark.ui.showConsoleProgress": "false",
    "spark.driver.bindAddress": "127.0.0.1",
    "spark.driver.host": "127.0.0.1",
    # The settings under which a translation is promised to agree: see docs/sql.md.
    "spark.sql.session.timeZone": "UTC",
    "spark.sql.ansi.enabled": "false",
    "spark.sql.legacy.timeParserPolicy": "CORRECTED",
    # Makes the global temporary views readable as silver.<name>, with no files or metastore.
    "spark.sql.globalTempDatabase": "silver",
    # The tables are tiny, so planning and compiling would take most of the time.
    "spark.sql.shuffle.partitions": "1",
    "spark.sql.adaptive.enabled": "false",
    "spark.sql.codegen.wholeStage": "false",
}


def cell(value: object) -> object:
    """The form of `Cell` in test/sql/duckdb.ts."""
    if value is None or isinstance(value, bool | str):
        return value
    if isinstance(value, list):
        return [cell(item) for item in value]
    if isinstance(value, float):
        return {"double": json.dumps(value)}
    if isinstance(value, int | Decimal):
        digits = format(Decimal(value), "f")
        return {"exact": digits.rstrip("0").rstrip(".") if "." in digits else digits}
    if isinstance(value, datetime):
        return {"timestamp": value.isoformat(" ", "microseconds").rstrip("0").rstrip(".")}
    if isinstance(value, date):
        return {"date": value.isoformat()}
    raise TypeError(f"No test form for {value!r}")


def run(spark: SparkSession, sql: str) -> dict[str, object]:
    try:
        frame = spark.sql(sql)
        return {"columns": frame.columns, "rows": [[cell(value) for value in row] for row in frame.collect()]}
    except PySparkException as error:
        return {"error": str(error)[:500]}


def main() -> None:
    request: dict[str, list[str]] = json.load(sys.stdin)
    with TemporaryDirectory() as warehouse:
        builder = SparkSession.Builder().master("local[1]").config("spark.sql.warehouse.dir", warehouse)
        for name, setting in SETTINGS.items():
            builder = builder.config(name, setting)
        spark = builder.getOrCreate()
        try:
            spark.sparkContext.setLogLevel("OFF")
            for statement in request["setup"]:
                spark.sql(statement)
            results = [run(spark, sql) for sql in request["queries"]]
        finally:
            spark.stop()
    Path(sys.argv[1]).write_text(json.dumps(results), encoding="utf-8")


if __name__ == "__main__":
    main()
