name: northwind
datasets:
  order_details:
    source: { files: order_details.csv }
    columns: { orderID: int, productID: int, unitPrice: 'decimal(10,2)', quantity: int, discount: 'decimal(4,2)' }
    key: [orderID, productID]
    rules:
      known_order: { column: orderID, references: orders.orderID }
      known_product: { column: productID, references: products.productID }
      some: { column: quantity, atLeast: 1 }
  orders:
    source: { files: orders.csv, nulls: ['NULL'], newColumns: allow }
    columns: { orderID: int, customerID: string, orderDate: date, requiredDate: date, shippedDate: timestamp }
    key: [orderID]
    rules:
      known_customer: { column: customerID, references: customers.customerID }
      on_time: { sql: shippedDate <= requiredDate, action: mark }
  products:
    source: { files: products.csv, newColumns: allow }
    columns: { productID: int, productName: string, unitPrice: double }
    key: [productID]
  customers:
    source: { files: customers.csv, nulls: ['NULL'], newColumns: allow }
    columns: { customerID: string, companyName: string, postalCode: string }
    key: [customerID]
gold:
  revenue:
    sql: SELECT sum(revenue) AS revenue FROM gold.yearly_revenue
    columns: { revenue: 'decimal(18,4)' }
  yearly_revenue:
    sql: |
      SELECT year(o.orderDate) AS year, sum(d.unitPrice * d.quantity * (1 - d.discount)) AS revenue
      FROM silver.order_details d JOIN silver.orders o USING (orderID) GROUP BY 1
    columns: { year: int, revenue: 'decimal(18,4)' }
