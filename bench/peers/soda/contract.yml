# The checks of orders.yaml. Soda's validity checks pass over missing values, as Assay's rules do.
dataset: bench/main/orders
columns:
  - name: order_id
    checks:
      - duplicate: { name: repeated_keys }
  - name: customer_id
    checks:
      - missing: { name: has_customer }
      - invalid: { name: known_customer, valid_reference_data: { dataset: bench/main/customers, column: id } }
  - name: email
    checks:
      - invalid:
          name: real_email
          qualifier: pattern
          valid_format: { name: email, regex: '^[a-z0-9._]+@[a-z0-9.]+\.[a-z]{2,}$' }
      - invalid: { name: email_length, qualifier: length, valid_max_length: 60 }
      - missing: { name: few_without_email, threshold: { metric: percent, must_be_less_than_or_equal: 5 } }
  - name: sku
    checks:
      - missing: { name: has_sku }
      - invalid: { name: sku_pattern, valid_format: { name: sku, regex: '^SKU-[0-9]{5}$' } }
  - name: country
    checks:
      - invalid: { name: country_pattern, valid_format: { name: country, regex: '^[A-Z]{2}$' } }
  - name: status
    checks:
      - missing: { name: has_status }
      - invalid: { name: known_status, valid_values: [open, paid, shipped, delivered, returned] }
  - name: quantity
    checks:
      - missing: { name: has_quantity }
      - invalid: { name: sane_quantity, valid_min: 1, valid_max: 100 }
  - name: unit_price
    checks:
      - missing: { name: has_price }
      - invalid: { name: positive_price, qualifier: floor, valid_min: 0.01 }
      - invalid: { name: price_ceiling, qualifier: ceiling, valid_max: 10000 }
      - aggregate:
          name: usual_price
          function: avg
          threshold: { must_be_between: { greater_than_or_equal: 10, less_than_or_equal: 1000 } }
  - name: discount
    checks:
      - invalid: { name: sane_discount, valid_min: 0, valid_max: 50 }
  - name: currency
    checks:
      - invalid: { name: known_currency, valid_values: [EUR, USD, GBP] }
  - name: ordered_at
    checks:
      - missing: { name: has_order_time }
  - name: shipped_on
    checks:
      - missing: { name: shipped_has_date, filter: status = 'shipped' }
checks:
  - row_count: { name: enough_orders, threshold: { must_be_greater_than_or_equal: 1000 } }
  - failed_rows: { name: not_too_old, qualifier: age, expression: ordered_at < TIMESTAMP '2024-01-01' }
  - failed_rows: { name: shipped_after_order, qualifier: order, expression: shipped_on < CAST(ordered_at AS DATE) }
  - failed_rows: { name: sane_total, qualifier: total, expression: quantity * unit_price > 100000 }
