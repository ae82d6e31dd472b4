/** Seeded rules over the tables of tables.ts. */
import type { RuleSpec } from '../../../lib/spec';
import { type Dice, VALUES } from './tables';

const WHERES = ['id > 2', 'n >= 1', 'n IS NOT NULL', "s <> 'a'", 'id % 2 = 0 OR x > 0', "d >= '2024-01-02'", 'id > 99'];
const PATTERNS = [
  '[a-z]+',
  'a.*',
  '.*',
  'a|b',
  '(?:a|b)c?',
  '\\d+',
  '\\s*',
  '\\w \\w',
  '\\p{L}',
  '.',
  '(?!a).+',
  '\\p{Alpha}+',
];
const SHARES = ['0', '0.25', '0.5', '0.75', '1'];
const COUNTS = ['0', '1', '2', '3', '4', '8'];
const NUMERIC = ['n', 'x', 'm'] as const;
const ANY = ['n', 'x', 'm', 's', 't', 'd', 'ok', 'id'];

/** One maker for each rule type and form that Deequ evaluates. */
export function pastedRuleMakers(dice: Dice): (() => string)[] {
  const { pick } = { pick: dice.pick.bind(dice) };
  const condition = (values: readonly string[], extra: readonly string[] = []): string => {
    const [low, high] = [dice.below(values.length), dice.below(values.length)]
      .sort((a, b) => a - b)
      .map((at) => values[at]);
    const listed = [low, high, ...extra.filter(() => dice.below(2) === 0)].join(', ');
    const forms = [
      `between ${low} and ${high}`,
      `not between ${low} and ${high}`,
      `in [${listed}]`,
      `not in [${listed}]`,
    ];
    return pick(...['>', '>=', '<', '<=', '=', '!='].map((operator) => `${operator} ${pick(low, high)}`), ...forms);
  };
  const where = (): string => (dice.below(3) === 0 ? ` where "${pick(...WHERES)}"` : '');
  const threshold = (): string => (dice.below(4) === 0 ? ` with threshold ${condition(SHARES)}` : '');
  const text = (): string =>
    pick(
      ...VALUES.s.filter((value) => value !== '\t').map((value) => `"${value}"`),
      'NULL',
      'EMPTY',
      'WHITESPACES_ONLY',
    );
  const numbers = (column: (typeof NUMERIC)[number] = pick(...NUMERIC)): string =>
    `ColumnValues "${column}" ${condition(VALUES[column], ['NULL'])}`;
  const measure = (type: string, columns: readonly string[], values: readonly string[]) => (): string =>
    `${type} "${pick(...columns)}" ${condition(values)}${where()}`;
  const simple = [
    () => `${numbers()}${where()}${threshold()}`,
    () => `${numbers()}${where()}`,
    () => `ColumnValues "${pick(...ANY)}" ${pick('=', '!=')} NULL${where()}`,
    () => `ColumnValues "s" ${pick('=', '!=')} ${text()}${where()}`,
    () => `ColumnValues "s" ${pick('in', 'not in')} [${text()}, ${text()}, ${text()}]${where()}${threshold()}`,
    () => `ColumnValues "s" ${pick('matches', 'matches', 'not matches')} "${pick(...PATTERNS.slice(0, -2))}"${where()}`,
    () => `ColumnValues "s" matches "${pick(...PATTERNS)}"`,
    () =>
      `ColumnValues "${pick('d', 'd', 't')}" ${condition(
        VALUES.d.map((day) => `"${day}"`),
        ['NULL'],
      )}${where()}${threshold()}`,
    () => `IsComplete "${pick(...ANY)}"${where()}`,
    () => `IsUnique "${pick(...ANY)}"${where()}`,
    () => `IsPrimaryKey "${pick(...ANY)}"${pick('', ' "n"', ' "ts"')}${where()}`,
    measure('ColumnLength', ['s', 't'], COUNTS),
  ];
  return [
    ...simple,
    () =>
      `(${pick(...simple.slice(1, 4))()}) ${pick('and', 'or')} ((IsComplete "${pick(...ANY)}") ${pick('and', 'or')} (${numbers()}))`,
    () => `(RowCount ${condition(COUNTS)}) ${pick('and', 'or')} (IsComplete "${pick(...ANY)}")`,
    () =>
      `ColumnDataType "${pick('t', 't', 't', 'n', 'x', 'ts', 'ok')}" ${pick('=', '=', '!=')} "${pick('BOOLEAN', 'INTEGER', 'LONG', 'DOUBLE', 'FLOAT', 'TIMESTAMP', 'DECIMAL(3,1)')}"${where()}${threshold()}`,
    () => `ColumnDataType "t" = "DATE"${pick('', ' with format = "dd/MM/yyyy"')}`,
    () => `DataFreshness "ts" ${condition(['0 hours', '90 minutes', '24 hours', '2 days', '3 days'])}${where()}`,
    () => `RowCount ${condition([...COUNTS, '2 * 3 + 2'])}${where()}`,
    () =>
      pick(
        `ColumnCount ${condition(['8', '9', '10'])}`,
        `ColumnExists "${pick('n', 'zzz')}"`,
        `ColumnNamesMatchPattern "${pick('[a-z]', '^.$', 't', '^\\w{1,2}$')}"`,
      ),
    measure('Completeness', ANY, SHARES),
    measure('Uniqueness', ANY, SHARES),
    measure('UniqueValueRatio', ANY, SHARES),
    measure('DistinctValuesCount', ANY, COUNTS),
    measure('Mean', NUMERIC, VALUES.n),
    measure('Sum', NUMERIC, VALUES.n),
    measure('StandardDeviation', NUMERIC, ['0.001', '0.7', '3.3']),
    measure('Entropy', ANY, ['0.001', '0.5', '1']),
    () => `ColumnCorrelation "id" "${pick(...NUMERIC)}" ${pick('>', '<')} ${pick('-0.51', '0.01', '0.51')}${where()}`,
    () =>
      `CustomSql "SELECT ${pick('count(*)', 'sum(n)', 'max(x)', 'count(DISTINCT s)', 'sum(t)')} FROM primary WHERE ${pick(...WHERES, 't > 1', 'ts >= now() - interval 8 hours')}" ${condition(COUNTS)}`,
    () =>
      `CustomSql "SELECT ${pick('id', 'id, s', '*', 'DISTINCT n')} FROM primary WHERE ${pick(...WHERES, 'true', 'n IN (SELECT n FROM ref)', 't >= d')}"${threshold()}`,
    () =>
      `ReferentialIntegrity ${pick('"id" "ref.id"', '"s" "ref.s"', '"n,d" "ref.{n,d}"', '"n" "ref.x"')} ${condition(SHARES)}`,
    () => `DatasetMatch "ref" ${pick('"id" "n,s"', '"id->id" "x->x"', '"id" "d"', '"n" "id"')} ${condition(SHARES)}`,
    () => pick(`RowCountMatch "ref" ${condition(['0.5', '1', '1.1'])}`, `SchemaMatch "ref" ${condition(SHARES)}`),
    () =>
      `AggregateMatch "${pick('sum', 'avg')}(${pick(...NUMERIC)})" "${pick('sum(ref.n)', 'avg(ref.x)', 'sum(n)')}" ${condition(SHARES)}`,
  ];
}

/** One maker for each typed rule that has a DQDL form. */
export function typedRuleMakers(dice: Dice): (() => RuleSpec)[] {
  const { pick } = { pick: dice.pick.bind(dice) };
  const side = (): string => pick('above', 'atLeast', 'below', 'atMost');
  const limit = (values: readonly (string | number)[]) => ({ [side()]: pick(...values) });
  const where = () => (dice.below(3) === 0 ? { where: pick(...WHERES) } : {});
  const options = () => ({ ...where(), ...pick({}, {}, {}, { negate: true }, { nullFails: true }) });
  const grouped = () => ({ ...where(), ...pick({}, {}, { groupBy: ['ok'] }) });
  const [counts, shares, numbers] = [COUNTS.map(Number), ['0%', '25%', '50%', '100%'], VALUES.n.map(Number)];
  const measure = (name: string, columns: readonly string[], values: readonly (string | number)[]) => () => ({
    column: pick(...columns),
    [name]: limit(values),
    ...grouped(),
  });
  return [
    () => ({ column: pick(...ANY), required: true, ...where() }),
    () => ({ column: pick(...NUMERIC), ...limit(numbers), ...options() }),
    () => ({ column: pick(...NUMERIC), atLeast: pick(-1, 0), atMost: pick(1, 10), ...where() }),
    () => ({ column: 'm', ...limit(VALUES.m.map(Number)), ...where() }),
    () => pick({ column: 'd', ...limit(VALUES.d), ...options() }, { column: 'ts', ...limit(VALUES.ts), ...options() }),
    () => ({ column: 'n', [side()]: { column: 'id' }, ...options() }),
    () => ({ column: 's', oneOf: [...new Set([pick(...VALUES.s), pick(...VALUES.s), 'a'])], ...options() }),
    () =>
      pick<RuleSpec>(
        { column: 'n', oneOf: [0, pick(1, 2, 5)], ...options() },
        { column: 'ok', equals: true, ...options() },
      ),
    () => ({ column: 's', matches: pick(...PATTERNS.slice(0, -2)), ...options() }),
    () => ({ column: pick('s', 't'), [pick('minLength', 'maxLength')]: pick(1, 2, 3), ...options() }),
    () => ({ column: 's', notBlank: true, ...options() }),
    () =>
      pick<RuleSpec>(
        { column: pick(...ANY), unique: true, ...where() },
        { columns: ['n', 's'], unique: true, ...where() },
      ),
    () => ({ sql: pick(...WHERES, 'n / x > 1', `concat(s, '"') <> 'a"'`), ...options() }),
    () => ({ rowCount: limit(counts), ...grouped() }),
    () => measure(pick('nullCount', 'distinctCount'), ANY, counts)(),
    () => measure(pick('nullShare', 'distinctShare', 'duplicateShare'), ANY, shares)(),
    () => measure(pick('sum', 'mean'), NUMERIC, numbers)(),
    () => measure(pick('minimum', 'maximum', 'median'), NUMERIC, numbers)(),
    () => measure(pick('standardDeviation', 'variance'), NUMERIC, [0.001, 0.7, 3.3])(),
    measure('entropy', ANY, [0.001, 0.5, 1]),
    () => ({ column: pick(...NUMERIC), correlation: { with: 'id', ...limit([-0.51, 0.01, 0.51]) }, ...where() }),
    () => ({ column: 's', covers: [...new Set([pick(...VALUES.s), 'a'])], ...grouped() }),
  ];
}
