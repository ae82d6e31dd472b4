import { closestWord, quoted } from '../../../common/words';
import type { RuleSpec } from '../../../spec/rule-types';
import { isMap } from '../../draft/notes';
import { NotCarried } from '../not-carried';
import { type Mapping, Settings, inSourceWords } from '../settings';
import { rewriteCondition } from '../sql-rewrite';
import type { Call, CheckFunction } from './call';
import { DATASET_CHECKS } from './dataset-checks';
import { TIME_CHECKS } from './time-checks';
import { VALUE_CHECKS } from './value-checks';

const FUNCTIONS = new Map<string, CheckFunction>(
  Object.entries({ ...VALUE_CHECKS, ...TIME_CHECKS, ...DATASET_CHECKS }),
);

const OLD_ARGUMENTS = new Map([
  ['col_name', 'column'],
  ['col_names', 'columns'],
  ['col_name1', 'column1'],
  ['col_name2', 'column2'],
]);

/** The functions whose `columns` are judged together. For any other, an older DQX took that for `for_each_column`. */
const TAKES_COLUMNS = ['is_unique', 'foreign_key', 'sql_expression', 'has_valid_schema', 'compare_datasets'];

const WHOLE_BATCH =
  'DQX flags every row when this fails. Here it is one verdict on the batch, which halts for "error" and warns for "warn".';

/** An entry of a check list, for one of its columns. */
export interface DqxCheck {
  /** Its place within the entry, such as `.for_each_column[1]`. Empty if the entry is one check. */
  readonly within: string;
  readonly entry: Mapping;
  readonly functionName: string;
  readonly args: Mapping;
}

/** @throws NotCarried if it does not have the shape of a check */
export function checksIn(entry: unknown): DqxCheck[] {
  const check = new Settings(new Settings(entry).value('check'));
  const functionName = check.text('function');
  const given = check.value('arguments', {});
  if (!isMap(entry) || !isMap(given)) throw new NotCarried('"arguments" must be a map. Correct it in the source.');
  const args = Object.fromEntries(Object.entries(given).map(([key, value]) => [OLD_ARGUMENTS.get(key) ?? key, value]));
  const isOldList = Array.isArray(args.columns) && (!TAKES_COLUMNS.includes(functionName) || 'col_names' in given);
  const hasList = check.has('for_each_column');
  check.refuseUnread();
  if (!hasList && !isOldList) return [{ within: '', entry, functionName, args }];
  const [list, key] = hasList
    ? [check.list('for_each_column'), 'for_each_column']
    : [new Settings(args).list('columns'), 'columns'];
  return list.map((item, place) => {
    const own = TAKES_COLUMNS.includes(functionName) ? { columns: [item].flat() } : { column: item, columns: null };
    return { within: `.${key}[${place}]`, entry, functionName, args: { ...args, ...own } };
  });
}

export function describeCheck({ functionName, args }: DqxCheck): string {
  const given = Object.entries(args).filter(([, value]) => value !== null);
  return `${functionName}(${given.map(([key, value]) => `${key}=${inSourceWords(value)}`).join(', ')})`;
}

/** The name that the check has, or else one like DQX's own. */
export function checkName({ entry, functionName, args, within }: DqxCheck): string {
  const columns = [args.column, args.column1, args.columns]
    .flat(2)
    .filter((name) => typeof name === 'string' && name !== '*');
  const given = [entry.name, args.name].find((name) => typeof name === 'string' && name !== '');
  const parts = given === undefined ? [...columns, args.aggr_type, functionName] : [given, ...(within ? columns : [])];
  return parts.filter((part) => typeof part === 'string').join('_');
}

export function translateCheck(check: DqxCheck, context: Pick<Call, 'scope' | 'reference' | 'differs'>): RuleSpec {
  const { scope, differs } = context;
  const [entry, args] = [new Settings(check.entry), new Settings(check.args)];
  const translate = functionNamed(check.functionName);
  const variable = /\{\{\s*\w+\s*\}\}/.exec(
    JSON.stringify([entry.optional('filter'), { ...check.args, query: '', msg: '' }]),
  );
  if (variable)
    throw new NotCarried(`It has the variable ${variable[0]}. Put its value into the source, and import again.`);
  const filters = [entry.text('filter', ''), args.text('row_filter', '')].filter((text) => text.trim() !== '');
  const conditions = filters.map((text) => parseableLine(rewriteCondition(text, scope)));
  const filter = conditions.length > 1 ? `(${conditions.join(') AND (')})` : conditions[0];
  let isOfBatch = false as boolean;
  const rule = translate({ ...context, args, filter, judgesBatch: () => (isOfBatch = true) });
  if (isOfBatch) differs(WHOLE_BATCH);
  const description = args.text('msg', '');
  args.optional('name');
  args.refuseUnread();
  const isError = isErrorLevel(entry.text('criticality', 'error'), differs);
  for (const key of ['check', 'name']) entry.optional(key);
  for (const key of entry.unread()) differs(`Its ${quoted(key)} is left out, as a rule has no such setting.`);
  return {
    ...rule,
    ...(filter !== undefined && rule.dqdl === undefined && { where: filter }),
    ...(!isError && { action: isOfBatch ? 'warn' : 'mark' }),
    ...(description !== '' && { description }),
  };
}

/** A filter goes into larger SQL, where a closing comment would swallow what follows. */
function parseableLine(condition: string): string {
  return condition.includes('--') ? `${condition}\n` : condition.trim();
}

function functionNamed(name: string): CheckFunction {
  // Early versions wrote `value_is_in_list` and `not_less_than`.
  const found = FUNCTIONS.get(name.replace(/^value_/, '').replace(/^not_/, 'is_not_'));
  if (found) return found;
  const closest = closestWord(name, [...FUNCTIONS.keys()]);
  const isSlip = closest !== undefined && Math.abs(closest.length - name.length) < 2;
  const fix = isSlip ? `If ${closest} is meant, correct the source.` : 'Write it as an "sql" or a "custom" rule.';
  throw new NotCarried(`Assay has no rule with the meaning of ${quoted(name)}. ${fix}`);
}

function isErrorLevel(criticality: string, differs: Call['differs']): boolean {
  const isError = !/^(?:warn|minor|low|info)/i.test(criticality);
  if (criticality !== 'error' && criticality !== 'warn')
    differs(`DQX has no criticality ${quoted(criticality)}. It is taken for "${isError ? 'error' : 'warn'}".`);
  return isError;
}
