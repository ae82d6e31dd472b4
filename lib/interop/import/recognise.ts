import { UsageError } from '../../common/errors';
import { printable } from '../../common/words';
import { RULE_TYPE_NAMES } from '../../dqdl/rule-types';
import { isMap } from '../draft/notes';
import { SPELT_KEYS, isOdcs } from '../odcs';
import { type DqdlFile, readDqdlFile } from './dqdl/import';
import { dqxEntries } from './dqx/import';
import { type WorkflowPart, workflowPartOf } from './insurancelake/workflow';
import { type Document, parseDocument, readSourceText } from './source-file';

export type Source =
  | ({ readonly kind: 'dqdl' } & DqdlFile)
  | { readonly kind: 'dqx' | 'odcs'; readonly document: Document }
  | { readonly kind: 'insurancelake'; readonly part: WorkflowPart };

const KINDS = "assay import reads InsuranceLake's dq-rules, DQDL, DQX check lists and ODCS v3 contracts.";
const BY_HAND = `${KINDS} Draft a spec from the data with assay init, and add these rules to it.`;

const DQDL_START = new RegExp(
  String.raw`^[\s(]*(?:(?:${RULE_TYPE_NAMES.join('|')})\b(?!\s*[:,])|\w+\s*=)|^\s*(?:Rules|Analyzers)\s*=`,
  'i',
);

/** Files that are mistaken for these, by their top-level keys. */
const OTHER_KINDS: readonly (readonly [keys: RegExp, what: string])[] = [
  [/^datasets$/, 'is an Assay spec already. Use it as it is, and check it with assay validate.'],
  [
    /^\$schema$/,
    'is a JSON Schema, which describes the form of other documents. Name the contract or the rules themselves.',
  ],
  [/^(?:checks for .*|dataset)$/, `holds Soda checks. ${BY_HAND}`],
  [/^expectation(?:s|_suite_name)$/, `is a Great Expectations suite. ${BY_HAND}`],
  [/^(?:models|sources)$/, `is a dbt schema file. ${BY_HAND}`],
  [/^depends_on$/, "says what an InsuranceLake workflow waits for. Name the workflow's dq-rules file instead."],
];

/** What a file is, by its content. */
export function recognise(path: string): Source {
  const text = readSourceText(path);
  const refuse = (what: string): UsageError => new UsageError(`${printable(path)} ${what}`);
  const content = text.replace(/^\s*#.*$/gm, '').trim();
  if (content === '') throw refuse(`is empty. ${KINDS}`);
  if (/^"?sourcename"?\s*,/i.test(content)) return { kind: 'insurancelake', part: 'mapping' };
  if (DQDL_START.test(content)) return { kind: 'dqdl', ...readDqdlFile(text, path) };
  const document = parseDocument(text, path);
  const isJsonLines = /^\{.*\}\n\{/.test(content);
  const isStructured = /^(?:[[{%-]|```(?:json|ya?ml)|[\w "'$.-]+:(?:\s|$))/.test(content) && !isJsonLines;
  if (document instanceof UsageError && isStructured) throw document;
  const value = document instanceof UsageError ? undefined : document.value;
  if (typeof value !== 'object' || value === null || document instanceof UsageError) {
    // A misspelt first rule, or text around the ruleset, is best explained by the parser.
    if (/^\(*[A-Z]\w+ +"|\bRules\s*=\s*\[/.test(content) && !isJsonLines)
      return { kind: 'dqdl', ...readDqdlFile(text, path) };
    throw refuse(`is not a file of rules. ${KINDS} To write a spec from data, use assay init.`);
  }
  // What `aws glue get-data-quality-ruleset` prints.
  if (isMap(value) && typeof value.Ruleset === 'string') return { kind: 'dqdl', ...readDqdlFile(value.Ruleset, path) };
  if (isOdcs(value)) {
    const spelt = parseDocument(text, path, SPELT_KEYS);
    return { kind: 'odcs', document: spelt instanceof UsageError ? document : spelt };
  }
  if (dqxEntries(value)) return { kind: 'dqx', document };
  const part = workflowPartOf(value);
  if (part) return { kind: 'insurancelake', part };
  const keys = Object.keys(value);
  if (keys.length === 0) throw refuse(`has no rules in it. ${KINDS}`);
  const other = OTHER_KINDS.find(([pattern]) => keys.some((key) => pattern.test(key)));
  const wanted = Array.isArray(value)
    ? 'is a list, but no item has "check" with a "function", as those of DQX do.'
    : 'has no key that tells its kind, such as "after_transform" or "apiVersion".';
  throw refuse(other?.[1] ?? `${wanted} ${KINDS}`);
}
