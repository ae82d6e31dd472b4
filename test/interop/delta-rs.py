"""Reads or maintains Delta tables with delta-rs. Takes a JSON list of requests and prints a JSON list of answers."""

import json
import sys
import warnings
from datetime import UTC, date, datetime
from decimal import Decimal
from typing import Any

import pyarrow
from deltalake import DeltaTable, QueryBuilder

# The older engine is read on purpose, as a second reader.
warnings.filterwarnings("ignore", message="The pyarrow engine")


def as_assay_prints(value: object, arrow_type: str) -> object:
    if isinstance(value, datetime):
        text = value.astimezone(UTC).replace(tzinfo=None).isoformat(" ", "microseconds")
        return text.rstrip("0").rstrip(".")
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, Decimal):
        return format(value, "f")
    return str(value) if isinstance(value, int) and arrow_type == "int64" else value


def answer(request: dict[str, Any]) -> dict[str, object]:
    table = DeltaTable(request["path"], version=request.get("version"))
    if request.get("compact"):
        table.optimize.compact()
    if request.get("compact") or request.get("checkpoint"):
        table.create_checkpoint()
    if "addConstraint" in request:
        table.alter.add_constraint({"extra": request["addConstraint"]})
    # The query engine skips files by their statistics, so a wrong bound would lose rows.
    query = QueryBuilder().register("t", table).execute(f"SELECT * FROM t WHERE {request.get('where', 'true')}")
    data = pyarrow.table(query.read_all())
    arrow_types = {field.name: str(field.type) for field in data.schema}
    return {
        "version": table.version(),
        "marks": {name: table.transaction_version(name) for name in request.get("marks", [])},
        "removed": table.vacuum(0, dry_run=True, enforce_retention_duration=False) if request.get("removed") else [],
        "types": {field["name"]: field["type"] for field in json.loads(table.schema().to_json())["fields"]},
        "arrowTypes": arrow_types,
        "rows": [{name: as_assay_prints(row[name], arrow_types[name]) for name in row} for row in data.to_pylist()],
        "rowsByPyarrow": table.to_pyarrow_table().num_rows,
    }


json.dump([answer(request) for request in json.load(sys.stdin)], sys.stdout)
