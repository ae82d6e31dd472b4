# The benchmark's main workload. The key and the 24 rules are the 25 checks that each peer is given too.
name: bench
datasets:
  customers:
    source: { files: 'customers*' }
    columns: { id: bigint, name: string }
    key: [id]
  orders:
    source: { files: 'orders*' }
    columns:
      order_id: bigint
      customer_id: bigint
      email: string
      sku: string
      country: string
      status: string
      quantity: int
      unit_price: decimal(10,2)
      discount: decimal(4,2)
      currency: string
      ordered_at: timestamp
      shipped_on: date
    key: [order_id]
    rules:
      has_customer: { column: customer_id, required: true }
      has_sku: { column: sku, required: true }
      has_status: { column: status, required: true }
      has_quantity: { column: quantity, required: true }
      has_price: { column: unit_price, required: true }
      has_order_time: { column: ordered_at, required: true }
      known_customer: { column: customer_id, references: customers.id }
      real_email: { column: email, matches: '[a-z0-9._]+@[a-z0-9.]+\.[a-z]{2,}' }
      sku_pattern: { column: sku, matches: 'SKU-[0-9]{5}' }
      country_pattern: { column: country, matches: '[A-Z]{2}' }
      email_length: { column: email, maxLength: 60 }
      known_status: { column: status, oneOf: [open, paid, shipped, delivered, returned] }
      known_currency: { column: currency, oneOf: [EUR, USD, GBP] }
      sane_quantity: { column: quantity, atLeast: 1, atMost: 100 }
      positive_price: { column: unit_price, above: 0 }
      price_ceiling: { column: unit_price, atMost: 10000 }
      sane_discount: { column: discount, atLeast: 0, atMost: 50 }
      not_too_old: { column: ordered_at, atLeast: '2024-01-01 00:00:00' }
      shipped_after_order: { sql: shipped_on >= CAST(ordered_at AS date) }
      shipped_has_date: { column: shipped_on, required: true, where: status = 'shipped' }
      sane_total: { sql: quantity * unit_price <= 100000 }
      enough_orders: { rowCount: { atLeast: 1000 } }
      usual_price: { column: unit_price, mean: { atLeast: 10, atMost: 1000 } }
      few_without_email: { column: email, nullShare: { atMost: 5% } }
