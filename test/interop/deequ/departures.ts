/** Where Deequ is known to answer otherwise. Each excuses only some aspects, and only where the data can show it. */
import type { Aspect, Case } from './compare';

interface Departure {
  readonly aspects: readonly Aspect[];
  readonly applies: (each: Case) => boolean;
}

const ALL: readonly Aspect[] = ['verdict', 'measure', 'rows'];

/** The values of the columns that the rule names before its condition. */
function valuesOf({ dqdl: [rule], table }: Case): (string | null)[] {
  const names: string[] = /^\w+((?: "\w+")*)/.exec(rule)?.[1].match(/\w+/g) ?? [];
  return table.rows.flatMap((row) => row.filter((_, place) => names.includes(table.columns[place].name)));
}

const hasNull = (each: Case): boolean => valuesOf(each).includes(null);
const textHasNull = (each: Case): boolean => hasNull({ ...each, dqdl: ['IsComplete "s"'] });

function departure(aspects: readonly Aspect[], rule: RegExp, shows: (each: Case) => boolean = () => true): Departure {
  return { aspects, applies: (each) => rule.test(each.dqdl[0]) && shows(each) };
}

/** The names are those of the table in docs/dqdl.md. */
export const DEPARTURES: Readonly<Record<string, Departure>> = {
  'Threshold on values': departure(['verdict'], /^ColumnValues "[nxms]".* with threshold/),
  'Length of NULL': departure(ALL, /^ColumnLength/, (each) => each.spec.dqdl !== undefined && hasNull(each)),
  'Negated keyword on NULL': departure(ALL, /ColumnValues "s" (?:!=|not in) .*(?:EMPTY|WHITESPACES_ONLY)/, textHasNull),
  'Keyword on NULL': departure(['rows'], /ColumnValues "s" (?:=|in) .*(?:EMPTY|WHITESPACES_ONLY)/, textHasNull),
  'Apostrophe in a value': departure(ALL, /ColumnValues "s" .*"it's"/, ({ table }) =>
    table.rows.flat().includes("it's"),
  ),
  'Date range on NULL': departure(ALL, /^ColumnValues "[dt]" not between/, hasNull),
  'Text that is no date': departure(ALL, /^ColumnValues "t" .*"\d{4}-/, (each) =>
    valuesOf(each).some((value) => value !== null && !value.startsWith('2024-')),
  ),
  'NULL in a key': departure(['verdict', 'rows'], /^IsPrimaryKey/, hasNull),
  'NULL in a join key': departure(['verdict', 'measure'], /^DatasetMatch "ref" "n"/, hasNull),
  'NULL as a distinct value': departure(['verdict', 'measure'], /^DistinctValuesCount/, hasNull),
  'Rows outside the filter': departure(
    ['rows'],
    /^(?:ColumnLength|IsPrimaryKey|IsUnique|Uniqueness|UniqueValueRatio|ColumnValues "s" (?:not )?matches) .* where /,
  ),
  'Filter that is NULL': departure(
    ['verdict', 'measure'],
    /^(?:ColumnDataType|DataFreshness) .* where "(?!id > |n IS)/,
    ({ table }) => table.rows.flat().includes(null),
  ),
  'Word boundary': departure(ALL, /^ColumnValues "s" not matches/, (each) => valuesOf(each).includes('é')),
  'Ratio of no values': departure(['verdict'], /^UniqueValueRatio .* where /, ({ theirs }) =>
    /is null/.test(theirs[0].reason ?? ''),
  ),
};
