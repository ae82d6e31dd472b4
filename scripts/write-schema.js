// Writes schema/spec.schema.json from the spec's TypeScript types, so the two cannot drift apart.
const { writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { createGenerator } = require('ts-json-schema-generator');

const root = join(__dirname, '..');

function generateSchema() {
  const generator = createGenerator({
    path: join(root, 'lib/spec/types.ts'),
    tsconfig: join(root, 'tsconfig.json'),
    skipTypeCheck: true,
    sortProps: false,
    topRef: false,
  });
  const schema = { title: 'Assay spec', ...generator.createSchema('LakehouseSpec') };
  return JSON.parse(JSON.stringify(schema, (_key, node) => withDefaultInWords(node)));
}

/** A default written "- words" explains an absence. Editors would offer it as a value, so it joins the description. */
function withDefaultInWords(node) {
  if (typeof node?.description !== 'string') return node;
  const description = node.description.replace(/ {2,}/g, ' ');
  if (typeof node.default !== 'string' || !node.default.startsWith('- ')) return { ...node, description };
  return { ...node, description: `${description} Default: ${node.default.slice(2)}.`, default: undefined };
}

module.exports = { generateSchema };

if (require.main === module) {
  writeFileSync(join(root, 'schema/spec.schema.json'), `${JSON.stringify(generateSchema(), null, 2)}\n`);
}
