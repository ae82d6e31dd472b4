import { LineCounter, type YAMLError, type YAMLMap, isScalar, isSeq, parseDocument, visit } from 'yaml';
import { messageOf } from '../common/errors';
import { decimalShape } from './column-type';
import { plainDigits } from './literals';
import { SpecError, type SpecProblem } from './problems';
import { asJson } from './validate';

const FIXES: Partial<Record<YAMLError['code'], string>> = {
  DUPLICATE_KEY: 'Remove or rename one of the two.',
  MULTIPLE_DOCS: 'Keep one spec in a file.',
  BAD_DQ_ESCAPE: "Double each backslash, or in YAML use single quotes: '\\d+'.",
};
const GENERAL_FIX = 'Check the indentation and brackets there, and put quotes around a value with ": ", "#" or "*".';

/**
 * The data in a YAML or JSON text. JSON is read as YAML, which finds repeated keys and gives positions.
 *
 * @param speltKeys the keys under which a value stays text if YAML would respell it, as it would 007
 */
export function parseSpecText(original: string, path: string, speltKeys: readonly string[] = []): unknown {
  const text = original.replace(/\r\n?/g, '\n');
  if (text.split('\n').every((line) => /^\s*(#|$)/.test(line)))
    throw new SpecError([{ path: '', message: 'The file is empty.', fix: 'Give it a "name" and "datasets".' }], path);
  const lineCounter = new LineCounter();
  const document = parseDocument(text, { lineCounter, prettyErrors: false, merge: true, stringKeys: true });
  const faults = [...document.errors, ...document.warnings];
  const slip = faults.length > 0 ? commonSlip(text) : undefined;
  if (slip) throw new SpecError([slip], path);
  if (faults.length > 0) {
    // After one slip the parser stumbles on the same line several times.
    const byLine = new Map(faults.toReversed().map((fault) => [lineCounter.linePos(fault.pos[0]).line, fault]));
    const problems = [...byLine]
      .sort(([a], [b]) => a - b)
      .map(([line, fault]) => ({
        path: `line ${line}, column ${lineCounter.linePos(fault.pos[0]).col}`,
        value: text.split('\n')[line - 1]?.trim(),
        message: `${fault.message.replace(/;.*$/, '')}.`,
        fix: FIXES[fault.code] ?? GENERAL_FIX,
      }));
    throw new SpecError(problems, path);
  }
  visit(document, {
    Map(_key, node) {
      if (node.flow) rejoinDecimalTypes(node);
    },
    Pair(_key, { key, value }) {
      if (!isScalar(key) || !speltKeys.includes(String(key.value))) return;
      for (const item of isSeq(value) ? value.items : [value]) {
        if (!isScalar(item) || (typeof item.value !== 'number' && typeof item.value !== 'boolean')) continue;
        if (String(item.value) !== item.source) item.value = item.source;
      }
    },
    Scalar(_key, node) {
      const digits = typeof node.value === 'number' ? plainDigits(node.source ?? '') : undefined;
      // A number that a double would round is kept as its text.
      if (digits !== undefined && digits !== plainDigits(String(node.value))) node.value = node.source;
    },
  });
  try {
    return asJson(document.toJS());
  } catch (error) {
    const message = `An alias cannot be followed: ${messageOf(error).split('\n')[0] ?? ''}.`;
    const fix = 'Put quotes around a value that starts with "*", or define its anchor earlier and outside it.';
    throw new SpecError([{ path: '', message, fix }], path);
  }
}

const SLIPS: readonly (readonly [RegExp, string, string])[] = [
  [/^\s*```/, 'This is a Markdown fence.', 'Remove the lines of backticks around the spec.'],
  [/^ *\t/, 'YAML cannot be indented with tabs.', 'Indent with spaces.'],
  [/(^ *|:)\u00a0/, 'This line has a no-break space, as text copied from a web page does.', 'Type ordinary spaces.'],
];

/** What pasting and editors leave behind. The parser stumbles over each in ways that do not name it. */
function commonSlip(text: string): SpecProblem | undefined {
  const lines = text.split('\n');
  for (const [pattern, message, fix] of /^\s*\{/.test(text) ? [] : SLIPS) {
    const position = lines.findIndex((line) => pattern.test(line));
    if (position >= 0) return { path: `line ${position + 1}`, value: lines[position]?.trim(), message, fix };
  }
  return undefined;
}

/** Inside `{ }` YAML ends a value at a comma, which cuts `decimal(10,2)` in two. It has only one reading. */
function rejoinDecimalTypes(map: YAMLMap): void {
  map.items = map.items.filter(({ key, value }, position, pairs) => {
    const head = pairs[position - 1]?.value;
    if (value !== null || !isScalar(key) || !isScalar(head)) return true;
    const joined = `${String(head.value)},${String(key.value)}`;
    if (!decimalShape(joined)) return true;
    head.value = joined;
    return false;
  });
}
