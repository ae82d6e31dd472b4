/** The catalogue as the reference page shows it. Every kind must have an entry, or this does not compile. */
import type { LakehouseSpec } from '../../spec/types';
import type { CatalogueExample } from './example';
import { ROW_EXAMPLES } from './row-examples';
import { TABLE_EXAMPLES } from './table-examples';

export type { CatalogueExample };

export const catalogueExamples = {
  row: Object.values(ROW_EXAMPLES).flat(),
  table: Object.values(TABLE_EXAMPLES).flat(),
} as const;

/** A spec with the tables that the examples speak of, and with one example as the rule `example`. */
export function exampleSpec({ rule, inGold: isGold }: CatalogueExample): LakehouseSpec {
  const [money, rules] = ['decimal(12,2)', { example: rule }];
  const text = { status: 'string', country: 'string', email: 'string', note: 'string' };
  const times = { ordered_at: 'timestamp', shipped_at: 'timestamp' };
  return {
    name: 'shop',
    datasets: {
      customers: { columns: { id: 'bigint', country: 'string' } },
      payments: { columns: { id: 'bigint', amount: money } },
      orders: {
        columns: {
          id: 'bigint',
          customer_id: 'bigint',
          quantity: 'int',
          amount: money,
          paid: money,
          ...text,
          ...times,
        },
        key: ['id'],
        rules: isGold ? {} : rules,
      },
    },
    gold: {
      daily: {
        sql: `SELECT CAST(ordered_at AS date) AS day, country, sum(amount) AS revenue, sum(paid) AS net, sum(amount - paid) AS tax
          FROM silver.orders GROUP BY 1, 2`,
        columns: { day: 'date', country: 'string', revenue: money, net: money, tax: money },
        key: ['day', 'country'],
        rules: isGold ? rules : {},
      },
    },
  };
}
