// Writes docs/rule-kinds.md from the built catalogue, so the page cannot drift from the code.
const { writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { stringify } = require('yaml');
const { dqdlOf } = require('../dist/lib/rules/ruleset');
const { catalogueExamples, exampleSpec } = require('../dist/lib/rules/reference');
const { resolveSpec } = require('../dist/lib/spec/resolve');

const PAGE = join(__dirname, '../docs/rule-kinds.md');
const LONGEST_DQDL = 400;

const fenced = (language, text) => `\`\`\`${language}\n${text.trim()}\n\`\`\``;
const anchorOf = (title) =>
  title
    .toLowerCase()
    .replace(/[^\w -]/g, '')
    .replaceAll(' ', '-');

function dqdlSection(example) {
  const { datasets, gold } = resolveSpec(exampleSpec(example));
  const rule = [...datasets, ...gold].flatMap(({ rules }) => rules).find(({ name }) => name === 'example');
  const form = dqdlOf(rule);
  if ('reason' in form) return `**DQDL:** none. ${form.reason}`;
  const rules = form.map((text) => (text.length > LONGEST_DQDL ? `${text.slice(0, 110)}…" = 0` : text));
  return `**DQDL:**\n\n${fenced('text', rules.join(',\n'))}`;
}

function section(example) {
  const { title, about, nulls, rule, typed } = example;
  const inline = stringify(rule, { collectionStyle: 'flow', lineWidth: 0 })
    .trim()
    .replace(/\[ | \]/g, (bracket) => bracket.trim());
  const yaml = inline.length <= 110 ? `example: ${inline}` : stringify({ example: rule }, { lineWidth: 110 });
  return [
    `### ${title}`,
    `${about} **NULL** ${nulls}.`,
    fenced('yaml', yaml),
    fenced('ts', `example: ${typed},`),
    dqdlSection(example),
  ];
}

function group(heading, examples) {
  const contents = examples.map(({ title }) => `[${title}](#${anchorOf(title)})`).join(' · ');
  return [`## ${heading}`, contents, ...examples.flatMap(section)];
}

function referencePage() {
  const paragraphs = [
    '# Rule kinds',
    'Each kind with an example in YAML and TypeScript, what it does with NULL, and the DQDL that gives the same verdict.\n' +
      '[Rules](rules.md) has the options that they share, and says when that DQDL reaches a stored ruleset.\n' +
      '`npm run docs` writes this page from the catalogue.',
    ...group('Row rules', catalogueExamples.row),
    ...group('Table rules', catalogueExamples.table),
  ];
  return `${paragraphs.join('\n\n')}\n`;
}

module.exports = { PAGE, referencePage };

if (require.main === module) writeFileSync(PAGE, referencePage());
