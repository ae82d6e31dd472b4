name: online-retail
datasets:
  invoice_lines:
    source: { files: '*.csv' }
    columns:
      invoice_no: { type: string, required: true }
      stock_code: { type: string, required: true }
      description: string
      quantity: { type: int, required: true }
      invoice_date: timestamp
      unit_price: { type: 'decimal(10,2)', required: true }
      customer_id: { type: bigint, required: true, from: CustomerID }
      country: string
    rules:
      positive_quantity: { column: quantity, above: 0 }
      positive_price: { column: unit_price, above: 0 }
gold:
  daily_revenue:
    sql: |
      SELECT CAST(invoice_date AS date) AS day, count(*) AS lines, sum(quantity * unit_price) AS revenue
      FROM silver.invoice_lines GROUP BY 1
    columns: { day: date, lines: bigint, revenue: 'decimal(18,2)' }
    key: [day]
