/** The `quality` list of an object or a property. */
import { isDeepStrictEqual } from 'node:util';
import { listed } from '../../common/words';
import { isMap } from '../draft/notes';
import { safeName } from '../import/names';
import { NotCarried } from '../import/not-carried';
import type { FoundRule, Reading } from './found-rule';
import { type Data, type Part, compact, omit, pick } from './part';
import { readEngine } from './read-engines';
import { readMetric } from './read-metric';
import { readQuery } from './read-query';
import type { Setting } from './tables';
import { STATEMENT_KEYS, fingerprint, onlyWarns } from './vocabulary';

const WARNING = /^(info|information|notice|warn|warning|low|minor|trivial)$/;
const ERROR = /^(error|fail|failure|fatal|blocker|major|critical|high|medium)$/;
const ROW_OPTIONS = ['haltAbove', 'failsGroup', 'alertAbove'];
const UNANCHORED = 'In Snowflake a pattern must match the whole value, and here any part. Put it between ^ and $.';
const BETWEEN = 'The standard leaves both ends out of "between". To include them, use atLeast and atMost.';

/** In an export, neighbours with one name are the limits of one rule, since an entry can have only one operator. */
export function readQuality(owner: Part, setting: Setting, isExport: boolean): FoundRule[] {
  const groups: [Part, ...Part[]][] = [];
  for (const entry of owner.children('quality')) {
    const [last, { name }] = [groups.at(-1), entry.data];
    if (isExport && name !== undefined && last?.[0].data.name === name) last.push(entry);
    else groups.push([entry]);
  }
  return groups.flatMap((group) => readGroup(group, setting, isExport));
}

function readGroup(entries: readonly [Part, ...Part[]], setting: Setting, isExport: boolean): FoundRule[] {
  const [first] = entries;
  const { check, fingerprint: stated, ...own } = entries.map((entry) => entry.own()).find(Boolean) ?? {};
  const statements = entries.map(({ data }) => pick(data, STATEMENT_KEYS));
  const isUnedited = isMap(check) && stated === fingerprint(setting.column?.name, statements, check);
  if (check !== undefined && !isUnedited) {
    const why = 'The entry was edited after the export. Its standard fields count, and not its "check".';
    first.losses.changed.push({ ...first.origin(), why });
  }
  const found = entries.flatMap((entry) => {
    entry.skip(...STATEMENT_KEYS, 'rule', 'validValues', 'engine', 'implementation', 'id');
    const read = (): Reading[] => (isUnedited ? [{ check, level: 'own', label: '' }] : readEntry(entry, setting));
    const readings = entry.losses.attempt(entry.origin(), read);
    if (!readings) entry.skip();
    return (readings ?? []).map((reading): FoundRule => {
      const name = entry.text('name') ?? entry.text('id') ?? reading.name;
      const isKept = isExport && name !== undefined && /^[^.\p{Cc}]{1,128}$/u.test(name);
      return {
        origins: [entry.origin()],
        name: isKept ? name : safeName('rule', name ?? [setting.column?.name, reading.label].filter(Boolean).join('_')),
        isNamed: name !== undefined,
        rule: withOptions(reading, entry, own),
        dimension: entry.text('dimension'),
        note: ['mustBeBetween', 'mustNotBeBetween'].some((key) => key in entry.data) ? BETWEEN : undefined,
      };
    });
  });
  const joined = entries.length > 1 ? joinedChecks(found.map(({ rule }) => rule)) : undefined;
  if (!joined || !found[0]) return found;
  const dimension = found.find((each) => each.dimension !== undefined)?.dimension;
  return [{ ...found[0], rule: joined, dimension, origins: found.flatMap(({ origins }) => origins) }];
}

function readEntry(entry: Part, setting: Setting): Reading[] {
  const { type, query, engine, metric, rule } = entry.data;
  if (type === 'custom' || (type === undefined && engine !== undefined)) return readEngine(entry, setting);
  if (type === 'text' || (type ?? metric ?? rule ?? query) === undefined)
    throw new NotCarried('It is in words only. Write it as a rule of the spec.');
  if (setting.dialect === 'snowflake' && typeof query === 'string' && /\b(rlike|regexp|regexp_like)\b/i.test(query))
    entry.losses.changed.push({ ...entry.origin(), why: UNANCHORED });
  return [readStatement(entry.data, setting)];
}

export function readStatement(entry: Data, setting: Setting): Reading {
  const isQuery = entry.type === 'sql' || (entry.type === undefined && entry.query !== undefined);
  return isQuery ? readQuery(entry, setting) : readMetric(entry, setting);
}

/** One rule with the limits of all, if they differ in nothing else. */
export function joinedChecks([first = {}, ...others]: readonly Data[]): Data | undefined {
  const joined = { ...first };
  for (const other of others) {
    for (const key of new Set([...Object.keys(first), ...Object.keys(other)])) {
      const [a, b] = [joined[key], other[key]];
      if (isDeepStrictEqual(a, b)) continue;
      if (!isMap(a) || !isMap(b) || Object.keys(a).some((each) => each in b && a[each] !== b[each])) return undefined;
      joined[key] = { ...a, ...b };
    }
  }
  return joined;
}

/** The standard's fields win over what an export kept beside them. */
function withOptions({ check, level }: Reading, entry: Part, own: Data): Data {
  // A contract speaks of the whole table, not of one file.
  const rule: Data = { ...check, ...(level === 'table' && { scope: 'table' }), ...own };
  const misfits = level === 'table' ? ROW_OPTIONS.filter((key) => key in own) : [];
  if (level === 'table' && /^(quarantine|drop|mark)$/.test(String(own.action))) misfits.push('action');
  if (level === 'row' && 'scope' in own && check.unique === undefined) misfits.push('scope');
  if (misfits.length > 0) {
    const why = `As it stands it is a ${level} rule, which cannot have the ${listed(misfits)} that it was exported with.`;
    entry.losses.changed.push({ ...entry.origin(), why });
  }
  const kept = omit(rule, rule.scope === 'batch' && rule.unique === undefined ? [...misfits, 'scope'] : misfits);
  return compact({
    ...kept,
    ...readSeverity(entry, kept.action),
    description: entry.text('description') ?? kept.description,
  });
}

function readSeverity(entry: Part, action: unknown): Data {
  const severity = entry.text('severity')?.trim().toLowerCase();
  if (severity === undefined) return {};
  if (WARNING.test(severity)) return onlyWarns(action) ? {} : { action: 'warn' };
  if (!ERROR.test(severity)) entry.change('severity', 'This severity is unknown, and is taken for "error".');
  return {
    ...(onlyWarns(action) && { action: undefined }),
    ...(/^(critical|high|medium)$/.test(severity) && { severity }),
  };
}
