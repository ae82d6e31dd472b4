"""Assay's plan runner. It answers the requests in a mailbox until told to end. It decides and commits nothing."""

import argparse
import json
import os
import re
import time
from collections.abc import Callable
from typing import Any

from assay_mailbox import END, open_mailbox
from assay_raw import RAW_ACTIONS, damage_words, fixed_splits
from assay_statements import Statements
from py4j.protocol import Py4JJavaError
from pyspark.errors import AnalysisException, PySparkException
from pyspark.sql import SparkSession

Json = dict[str, Any]

# The meaning that Assay's SQL has, whatever the cluster's defaults are. Glue 6 turns ANSI mode on.
SETTINGS = {
    "spark.sql.ansi.enabled": "false",
    "spark.sql.session.timeZone": "UTC",
    "spark.sql.caseSensitive": "false",
    "spark.sql.variable.substitute": "false",
    "spark.sql.legacy.timeParserPolicy": "CORRECTED",
    "spark.sql.legacy.ctePrecedencePolicy": "CORRECTED",
    "spark.sql.parquet.compression.codec": "snappy",
    "spark.sql.parquet.outputTimestampType": "TIMESTAMP_MICROS",
    "spark.sql.parquet.datetimeRebaseModeInRead": "CORRECTED",
    "spark.sql.parquet.datetimeRebaseModeInWrite": "CORRECTED",
    "spark.sql.parquet.int96RebaseModeInRead": "CORRECTED",
    # Inferring filters from a plan with many rules takes longer than running it.
    "spark.sql.constraintPropagation.enabled": "false",
    "mapreduce.fileoutputcommitter.marksuccessfuljobs": "false",
}

# What a value or the SQL can cause. Another try would fail in the same way.
FAULT_OF_THE_SQL = re.compile(
    r"(?:Spark(?:Arithmetic|ArrayIndexOutOfBounds|DateTime|IllegalArgument|NumberFormat|Runtime|Upgrade)Exception"
    r"|java\.lang\.(?:Arithmetic|NumberFormat|Runtime)Exception|java\.time\.\S*Exception|PatternSyntaxException"
    r"|SparkException(?=: \[SCALAR_SUBQUERY)): (.*)|(java\.lang\.StackOverflowError)"
)
# These can come wrapped in one of the above, and must not be held against a rule.
FAULT_OF_THE_CLUSTER = re.compile(
    r"PATH_NOT_FOUND|FAILED_READ_FILE|FileNotFound|IOException|not a Parquet file|FetchFailed|ExecutorLost"
    r"|Executor is not registered|OutOfMemory|S3Exception|SdkClientException|TimeoutException|InterruptedException"
)


def error_words(error: Exception) -> str | None:
    """The answer to a request that raised this, or nothing if the request is not to blame."""
    text = str(error)
    if isinstance(error, AnalysisException):
        # The plan follows, and can hold any text.
        words = re.split(r";? line \d+ pos|;?\n", text.strip())[0]
        return None if "PATH_NOT_FOUND" in words else f"Binder Error: {words}"
    if FAULT_OF_THE_CLUSTER.search("\n".join(line for line in text.splitlines() if not line.startswith("\t"))):
        return None
    found = FAULT_OF_THE_SQL.search(f"Spark{type(error).__name__}: {text}")
    return f"Execution Error: {found[1] or found[2]}" if found else None


def answer(spark: SparkSession, actions: dict[str, Callable[[Json], Json]], request: Json) -> Json:
    try:
        with fixed_splits(spark, request):
            return actions[request["action"]](request)
    except (PySparkException, Py4JJavaError) as error:
        words = error_words(error) or damage_words(request, error)
        if words is None:
            causes = re.findall(r"^(?:: |Caused by: )(.*)", str(error), re.MULTILINE) or [str(error)]
            raise RuntimeError(f"Spark failed. {causes[0][:1000]}") from None
        return {"error": words}


def serve(spark: SparkSession, location: str, idle_seconds: float) -> None:
    mailbox = open_mailbox(location)
    statements = Statements(spark)
    actions = {"query": statements.query, "write": statements.write, **RAW_ACTIONS}
    parent = os.getppid()
    last_work = time.monotonic()
    # A runner whose caller was killed must not stay behind.
    while os.getppid() == parent:
        names = mailbox.requests()
        if END in names:
            return
        for name in names:
            request = None if mailbox.is_answered(name) else mailbox.read(name)
            if request is not None:
                mailbox.answer(name, json.dumps(answer(spark, actions, json.loads(request))))
            mailbox.remove(name)
            last_work = time.monotonic()
        if time.monotonic() - last_work > idle_seconds:
            raise TimeoutError(f"No request came to {location} for {idle_seconds:.0f} seconds.")
        time.sleep(0 if names else mailbox.pause_seconds)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, allow_abbrev=False)
    parser.add_argument("--mailbox", required=True, help="a folder, or an s3:// prefix")
    parser.add_argument("--idle-seconds", type=float, default=float("inf"), help="fail after this long with no request")
    # Glue adds arguments of its own.
    arguments, _others = parser.parse_known_args()
    spark = SparkSession.Builder().appName("assay").getOrCreate()
    # Spark's log would quote values, sensitive ones too.
    spark.sparkContext.setLogLevel("OFF")
    for name, value in SETTINGS.items():
        spark.conf.set(name, value)
    try:
        serve(spark, arguments.mailbox, arguments.idle_seconds)
    finally:
        spark.stop()


if __name__ == "__main__":
    main()
