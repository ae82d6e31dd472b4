// The keys of a YAML or JSON spec, from the schema that validates it.
const schema = require('../../schema/spec.schema.json');

function specKeys() {
  return Object.entries({ '(top level)': schema, ...schema.definitions }).map(([name, shape]) => [
    decodeURIComponent(name),
    shape.properties ? keysOf(shape) : choicesOf(shape).map((choice) => `| ${choice}`),
  ]);
}

function keysOf({ properties, required = [] }) {
  const keys = Object.entries(properties).map(([key, shape]) => {
    const byDefault = 'default' in shape ? ` = ${JSON.stringify(shape.default)}` : '';
    return `${key}: ${textOf(shape)}${byDefault}`;
  });
  return [`requires ${required.toSorted().join(', ') || 'nothing'}`, ...keys];
}

function textOf(shape) {
  return choicesOf(shape).join(' | ');
}

function choicesOf(shape) {
  if (shape.$ref) return [decodeURIComponent(shape.$ref.split('/').at(-1))];
  if (shape.anyOf) return shape.anyOf.flatMap(choicesOf);
  if (shape.enum || 'const' in shape) return (shape.enum ?? [shape.const]).map((value) => JSON.stringify(value));
  if (shape.items) return [`[${textOf(shape.items)}]`];
  if (shape.properties) return [`{ ${keysOf(shape).join('; ')} }`];
  if (shape.additionalProperties) return [`{ <name>: ${textOf(shape.additionalProperties)} }`];
  return shape.pattern ? [`/${shape.pattern}/`] : [shape.type].flat();
}

module.exports = { specKeys };
