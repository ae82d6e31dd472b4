import type { LakehouseSpec } from '../../lib/spec/types';

/** A spec with a little of everything that reaches the stack. */
export const smallShop = {
  name: 'shop',
  datasets: {
    customers: {
      description: 'People who can order.',
      source: { files: 'customers*' },
      columns: { id: 'bigint', name: { type: 'string', required: true, description: 'As on the invoice.' } },
      key: ['id'],
    },
    orders: {
      source: { files: '*orders*' },
      columns: { id: 'bigint', customer_id: 'bigint', amount: 'decimal(10,2)' },
      key: ['id'],
      rules: {
        positive: { column: 'amount', above: 0, haltAbove: '50%' },
        known_customer: { column: 'customer_id', references: 'customers.id' },
        modest: { column: 'amount', below: 500, environments: ['prod'] },
      },
    },
  },
  gold: {
    totals: {
      sql: 'SELECT count(*) AS orders, CAST(sum(amount) AS decimal(18,2)) AS revenue FROM silver.orders',
      columns: { orders: 'bigint', revenue: 'decimal(18,2)' },
      rules: { plausible: { column: 'revenue', below: 100000, action: 'halt' } },
    },
  },
} satisfies LakehouseSpec;
