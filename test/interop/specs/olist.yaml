name: olist
datasets:
  products:
    source: { files: olist_products*, newColumns: allow }
    columns: { product_id: string, product_category_name: string, product_weight_g: int }
    key: [product_id]
    rules:
      known_category: { column: product_category_name, references: categories.product_category_name }
      has_weight: { column: product_weight_g, above: 0, action: warn }
  categories:
    source: { files: product_category* }
    columns: { product_category_name: string, product_category_name_english: string }
    key: [product_category_name]
