name: weather
datasets:
  readings:
    columns: { station: string, celsius: double }
    rules:
      possible: { column: celsius, above: -273.15 }
