import { readFileSync } from 'node:fs';
import { DqdlError, parseDqdl, printDqdl } from '../../lib/dqdl';
import { dataPath } from './support/data';
import { parseWithAws } from './support/java';

interface Labelled {
  text: string;
  kind: 'rule' | 'ruleset';
  valid: boolean | null;
}

const labelled = readFileSync(dataPath('dqdl/rules.jsonl'), 'utf8')
  .trim()
  .split('\n')
  .map((line) => JSON.parse(line) as Labelled)
  .map(({ text, kind, valid }) => ({ valid, text: kind === 'rule' ? `Rules = [ ${text} ]` : text }));
const textsLabelled = (label: boolean | null): string[] =>
  labelled.filter(({ valid }) => valid === label).map(({ text }) => text);

function parses(text: string): boolean {
  try {
    parseDqdl(text);
    return true;
  } catch (error) {
    if (error instanceof DqdlError) return false;
    throw error;
  }
}

test('every text labelled valid parses, and survives printing and parsing again', () => {
  const texts = textsLabelled(true);
  expect(texts).toHaveLength(355);
  expect(texts.filter((text) => !parses(text))).toEqual([]);
  for (const text of texts) expect(parseDqdl(printDqdl(parseDqdl(text)))).toStrictEqual(parseDqdl(text));
});

test('every text labelled invalid is refused', () => {
  expect(textsLabelled(false)).toHaveLength(104);
  expect(textsLabelled(false).filter(parses)).toEqual([]);
});

/** The labels come from a later source than release 1.0.0 of AWS's parser. docs/verification.md lists the same groups. */
const DIFFERENCES = {
  labels: /labels ?=/i,
  variance: /Variance/,
  uniqueOverSeveralColumns: /(?:IsUnique|Uniqueness) "\w+" "/,
  constantAsParameter: /(?:CustomSql|Mean) \$/,
  undefinedConstant: /\$invalid_codes2/,
};

test("AWS's parser agrees on every text, labelled or not, but for the listed differences", async () => {
  const answers = await parseWithAws(labelled.map(({ text }) => text));
  const counts: Record<string, number> = {};
  labelled.forEach(({ text, valid }, index) => {
    if (parses(text) === (answers[index].error === undefined)) return;
    const difference = Object.entries(DIFFERENCES).find(([, pattern]) => pattern.test(text))?.[0] ?? text;
    const group = `${difference}, labelled ${valid}`;
    counts[group] = (counts[group] ?? 0) + 1;
  });
  expect(counts).toEqual({
    'labels, labelled true': 10,
    'variance, labelled true': 4,
    'uniqueOverSeveralColumns, labelled true': 3,
    'constantAsParameter, labelled true': 6,
    'undefinedConstant, labelled false': 1,
  });
});
