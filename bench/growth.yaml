# The table that the growth case gives batch after batch.
name: growth
datasets:
  orders:
    columns: { id: bigint, day: date, amount: 'decimal(10,2)', note: string }
    key: [id]
    rules:
      positive: { column: amount, above: 0 }
gold:
  daily:
    sql: SELECT day, count(*) AS orders FROM silver.orders GROUP BY day
    columns: { day: date, orders: bigint }
