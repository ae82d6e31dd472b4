"""Great Expectations on pandas: `check.py ORDERS CUSTOMERS` runs the checks of orders.yaml and prints the figures."""

import json
import sys
from datetime import datetime

import great_expectations as gx
import great_expectations.expectations as gxe
import pandas as pd
from great_expectations.data_context.types.base import ProgressBarsConfig
from great_expectations.expectations.row_conditions import Column

orders = pd.read_csv(sys.argv[1], engine="pyarrow", parse_dates=["ordered_at", "shipped_on"])
customers = pd.read_csv(sys.argv[2], engine="pyarrow", usecols=["id"])
# On pandas an expectation takes columns, not expressions or other tables.
orders["total"] = orders["quantity"] * orders["unit_price"]
orders["days_to_ship"] = (orders["shipped_on"] - orders["ordered_at"].dt.normalize()).dt.days
orders["is_known"] = orders["customer_id"].isin(customers["id"]) | orders["customer_id"].isna()

Required = gxe.ExpectColumnValuesToNotBeNull
Matches = gxe.ExpectColumnValuesToMatchRegex
OneOf = gxe.ExpectColumnValuesToBeInSet
Between = gxe.ExpectColumnValuesToBeBetween

expectations = {
    "rows_sharing_key": gxe.ExpectColumnValuesToBeUnique(column="order_id"),
    "has_customer": Required(column="customer_id"),
    "has_sku": Required(column="sku"),
    "has_status": Required(column="status"),
    "has_quantity": Required(column="quantity"),
    "has_price": Required(column="unit_price"),
    "has_order_time": Required(column="ordered_at"),
    "known_customer": OneOf(column="is_known", value_set=[True]),
    "real_email": Matches(column="email", regex=r"^[a-z0-9._]+@[a-z0-9.]+\.[a-z]{2,}$"),
    "sku_pattern": Matches(column="sku", regex=r"^SKU-[0-9]{5}$"),
    "country_pattern": Matches(column="country", regex=r"^[A-Z]{2}$"),
    "email_length": gxe.ExpectColumnValueLengthsToBeBetween(column="email", max_value=60),
    "known_status": OneOf(column="status", value_set=["open", "paid", "shipped", "delivered", "returned"]),
    "known_currency": OneOf(column="currency", value_set=["EUR", "USD", "GBP"]),
    "sane_quantity": Between(column="quantity", min_value=1, max_value=100),
    "positive_price": Between(column="unit_price", min_value=0, strict_min=True),
    "price_ceiling": Between(column="unit_price", max_value=10000),
    "sane_discount": Between(column="discount", min_value=0, max_value=50),
    "not_too_old": Between(column="ordered_at", min_value=datetime(2024, 1, 1)),
    "shipped_after_order": Between(column="days_to_ship", min_value=0),
    "shipped_has_date": Required(column="shipped_on", row_condition=Column("status") == "shipped"),
    "sane_total": Between(column="total", max_value=100000),
    "enough_orders": gxe.ExpectTableRowCountToBeBetween(min_value=1000),
    "usual_price": gxe.ExpectColumnMeanToBeBetween(column="unit_price", min_value=10, max_value=1000),
    "few_without_email": Required(column="email", mostly=0.95),
}
for name, expectation in expectations.items():
    expectation.meta = {"name": name}

context = gx.get_context(mode="ephemeral")
context.variables.progress_bars = ProgressBarsConfig(globally=False)
asset = context.data_sources.add_pandas("bench").add_dataframe_asset("orders")
batch = asset.add_batch_definition_whole_dataframe("all").get_batch({"dataframe": orders})
# BASIC is the least that gives counts.
outcome = batch.validate(gx.ExpectationSuite("orders", list(expectations.values())), result_format="BASIC")

results = {each.expectation_config.meta["name"]: each.result for each in outcome.results}
findings = {name: result.get("unexpected_count", result.get("observed_value")) for name, result in results.items()}
findings["few_without_email"] /= findings["enough_orders"]
print(json.dumps(findings, default=float))
