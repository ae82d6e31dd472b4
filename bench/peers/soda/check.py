"""Soda Core on DuckDB: `check.py ORDERS CUSTOMERS` verifies contract.yml and prints each check's figure."""

import json
import sys
from pathlib import Path

import duckdb
from soda_core.contracts import verify_contract_locally
from soda_duckdb import DuckDBDataSource

connection = duckdb.connect(config={"autoinstall_known_extensions": False})
# Soda sends several queries, so tables are faster than views of the files. It makes one too when it is given a path.
for table, path in zip(("orders", "customers"), sys.argv[1:], strict=True):
    connection.execute(f"CREATE TABLE {table} AS FROM read_csv(?)", [path])

session = verify_contract_locally(
    data_sources=[DuckDBDataSource.from_existing_cursor(connection, name="bench")],
    contract_file_path=str(Path(__file__).with_name("contract.yml")),
)
if session.has_errors:
    sys.exit(session.get_errors_str())

[contract] = session.contract_verification_results
findings = {result.check.name: float(result.threshold_value) for result in contract.check_results}
findings["few_without_email"] /= 100
print(json.dumps(findings))
