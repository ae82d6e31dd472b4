"""Pointblank on Polars: `check.py ORDERS CUSTOMERS` runs the checks of orders.yaml and prints each one's figure."""

import json
import sys
from datetime import datetime

import pointblank as pb
import polars as pl

orders = pl.read_csv(sys.argv[1], schema_overrides={"ordered_at": pl.Datetime, "shipped_on": pl.Date})
customers = pl.read_csv(sys.argv[2], columns=["id"])


def unless_false(condition: pl.Expr) -> pl.Expr:
    return condition.fill_null(True)


validation = (
    pb.Validate(orders)
    .rows_distinct("order_id", brief="rows_sharing_key")
    .col_vals_not_null("customer_id", brief="has_customer")
    .col_vals_not_null("sku", brief="has_sku")
    .col_vals_not_null("status", brief="has_status")
    .col_vals_not_null("quantity", brief="has_quantity")
    .col_vals_not_null("unit_price", brief="has_price")
    .col_vals_not_null("ordered_at", brief="has_order_time")
    .col_vals_expr(unless_false(pl.col("customer_id").is_in(customers["id"].implode())), brief="known_customer")
    .col_vals_regex("email", r"^[a-z0-9._]+@[a-z0-9.]+\.[a-z]{2,}$", na_pass=True, brief="real_email")
    .col_vals_regex("sku", r"^SKU-[0-9]{5}$", na_pass=True, brief="sku_pattern")
    .col_vals_regex("country", r"^[A-Z]{2}$", na_pass=True, brief="country_pattern")
    .col_vals_expr(unless_false(pl.col("email").str.len_chars() <= 60), brief="email_length")
    .col_vals_in_set("status", ["open", "paid", "shipped", "delivered", "returned", None], brief="known_status")
    .col_vals_in_set("currency", ["EUR", "USD", "GBP", None], brief="known_currency")
    .col_vals_between("quantity", 1, 100, na_pass=True, brief="sane_quantity")
    .col_vals_gt("unit_price", 0, na_pass=True, brief="positive_price")
    .col_vals_le("unit_price", 10000, na_pass=True, brief="price_ceiling")
    .col_vals_between("discount", 0, 50, na_pass=True, brief="sane_discount")
    .col_vals_ge("ordered_at", datetime(2024, 1, 1), na_pass=True, brief="not_too_old")
    .col_vals_expr(unless_false(pl.col("shipped_on") >= pl.col("ordered_at").dt.date()), brief="shipped_after_order")
    .col_vals_not_null("shipped_on", segments=("status", "shipped"), brief="shipped_has_date")
    .col_vals_expr(unless_false(pl.col("quantity") * pl.col("unit_price") <= 100000), brief="sane_total")
    .col_vals_not_null("email", thresholds=pb.Thresholds(error=0.05), brief="few_without_email")
    .col_avg_ge("unit_price", 10, brief="usual_price")
    .col_avg_le("unit_price", 1000, brief="usual_price")
    .specially(lambda table: table.height >= 1000, brief="enough_orders")
    # Only counts are wanted, so no failing rows are kept.
    .interrogate(collect_extracts=False, collect_tbl_checked=False)
)

steps = {step.brief: step for step in validation.validation_info}
findings = {name: step.n_failed for name, step in steps.items()}
findings["few_without_email"] = steps["few_without_email"].f_failed
findings["usual_price"] = steps["usual_price"].val_info["actual"]
findings["enough_orders"] = orders.height
print(json.dumps(findings))
