import { listed, quoted } from '../common/words';
import { parseText } from './parse-condition';
import { parseAnalyzer, parseLabels, parseRule } from './parse-rule';
import { findRuleType } from './rule-types';
import { Tokens } from './tokens';
import type { DqdlDictionary, DqdlRuleset } from './tree';

const KEYWORDS = { null: 'NULL', empty: 'EMPTY', whitespacesOnly: 'WHITESPACES_ONLY' };
const ORDER = 'The sections are Metadata, DataSources, constants, DefaultLabels, Rules and Analyzers, in that order.';

/**
 * Parses a DQDL ruleset, accepting what AWS's grammar accepts. Like Glue, it refuses carriage returns and ignores
 * what follows the last section.
 *
 * @throws {DqdlError} with the line and column of the first mistake.
 * @example
 * parseDqdl('Rules = [ IsComplete "id", RowCount > 0 ]').rules.length; // 2
 */
export function parseDqdl(text: string): DqdlRuleset {
  return parseSections(new Tokens(text));
}

/**
 * Parses DQDL that a person saved or pasted: a ruleset, or rules with no `Rules = [ ]` around them. Line ends may be
 * CRLF. Text that Glue would silently ignore is an error, because it may hold rules.
 */
export function parsePastedDqdl(text: string): DqdlRuleset {
  const tokens = new Tokens(`${text.replace(/^\ufeff/, '').replace(/\r\n?/g, '\n')}\n`);
  const startsWithRule = tokens.isAt('(') || (tokens.peek().type === 'word' && !startsConstant(tokens));
  const ruleset = startsWithRule ? parseBareRules(tokens) : parseSections(tokens);
  if (tokens.peek().type !== 'end') {
    if (startsWithRule) tokens.unexpected('"," or the end', 'Separate rules with commas.');
    tokens.fail(tokens.peek(), 'Glue would ignore everything from here on.', `Remove it or move it. ${ORDER}`);
  }
  return ruleset;
}

/** `RowCount = 5` is a rule, although it starts like a constant. */
function startsConstant(tokens: Tokens): boolean {
  return tokens.isAt('=', 1) && findRuleType(tokens.peek().text) === undefined;
}

function parseBareRules(tokens: Tokens): DqdlRuleset {
  const declared = { metadata: {}, dataSources: {}, constants: {}, defaultLabels: {} };
  const rules = [parseRule(tokens, declared)];
  while (tokens.take(',')) rules.push(parseRule(tokens, declared));
  return { ...declared, rules, analyzers: [] };
}

function parseSections(tokens: Tokens): DqdlRuleset {
  const metadata = parseDictionary(tokens, 'Metadata', ['Version']);
  const dataSources = parseDictionary(tokens, 'DataSources', ['Primary', 'AdditionalDataSources']);
  const constants = parseConstants(tokens);
  const defaultLabels = tokens.take('DefaultLabels') ? parseLabels(tokens, {}) : {};
  const start = tokens.peek();
  if (!tokens.isAt('Rules') && !tokens.isAt('Analyzers')) tokens.unexpected('"Rules = ["', ORDER);
  const rules = parseSection(tokens, 'Rules', () => parseRule(tokens, { constants, defaultLabels }));
  const analyzers = parseSection(tokens, 'Analyzers', () => parseAnalyzer(tokens));
  if (rules.length + analyzers.length === 0) tokens.fail(start, 'There are no rules or analyzers.', 'Add one.');
  return { metadata, dataSources, constants, defaultLabels, rules, analyzers };
}

function parseSection<Item>(tokens: Tokens, name: string, item: () => Item): Item[] {
  if (!tokens.take(name)) return [];
  const fix = `Write the section as ${name} = [ ... ].`;
  tokens.expect('=', fix);
  tokens.expect('[', fix);
  return tokens.take(']') ? [] : tokens.list(']', item);
}

function parseDictionary(tokens: Tokens, name: string, keys: readonly string[]): DqdlDictionary {
  if (!tokens.take(name)) return {};
  const fix = `Write the section as ${name} = { "${keys[0] ?? ''}": "text" }.`;
  tokens.expect('=', fix);
  tokens.expect('{', fix);
  const entries = tokens.list('}', () => {
    const start = tokens.peek();
    const key = tokens.quotedText('a key');
    if (!keys.includes(key)) tokens.fail(start, `${name} has no key ${quoted(key)}.`, `Use ${listed(keys, 'or')}.`);
    tokens.expect(':', fix);
    if (key === 'AdditionalDataSources' && !tokens.isAt('[')) tokens.unexpected('a list', 'Write it like ["orders"].');
    return [key, oneOrMany(tokens, () => tokens.quotedText('a value'))] as const;
  });
  return Object.fromEntries(entries);
}

function parseConstants(tokens: Tokens): DqdlDictionary {
  const constants = new Map<string, string | string[]>();
  while (tokens.peek().type === 'word') {
    const { text: name } = tokens.peek();
    if (name.toLowerCase() === 'rules' && tokens.isAt('[', 2) && tokens.peek(3).type === 'word')
      tokens.unexpected('"Rules = ["', 'Write it with a capital R.');
    if (!tokens.isAt('=', 1)) tokens.unexpected('"Rules = [" or a constant', 'Put rules inside Rules = [ ... ].');
    const start = tokens.next();
    if (/^[._]/.test(name)) tokens.fail(start, 'A constant cannot start with "." or "_".', 'Rename it.');
    if (constants.has(name)) tokens.fail(start, `The constant ${name} is defined twice.`, 'Remove or rename one.');
    tokens.next();
    constants.set(
      name,
      oneOrMany(tokens, () => parseConstantValue(tokens)),
    );
  }
  return Object.fromEntries(constants);
}

function parseConstantValue(tokens: Tokens): string {
  const start = tokens.peek();
  const value = parseText(tokens) ?? tokens.unexpected('a text', 'A constant is a quoted text or a list of them.');
  if (value.kind === 'constant' || (value.kind === 'text' && /\$[A-Za-z_]/.test(value.text))) {
    tokens.fail(start, 'A constant cannot refer to another.', 'Write the text out.');
  }
  // Glue keeps a keyword in a constant as plain text.
  return value.kind === 'text' ? value.text : KEYWORDS[value.kind];
}

function oneOrMany(tokens: Tokens, text: () => string): string | string[] {
  return tokens.take('[') ? tokens.list(']', text) : text();
}
