import { column, dataset, lakehouse } from 'cdk-assay/spec';

const readings = dataset('readings', {
  columns: { station: column.string(), celsius: column.double() },
  rules: ({ col }) => ({ possible: col.celsius.above(-273.15) }),
});

export const weather = lakehouse('weather', { datasets: [readings] });
