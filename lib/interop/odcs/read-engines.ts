/** Quality entries of the type `custom`, each in the language of one engine. */
import { parse } from 'yaml';
import { messageOf } from '../../common/errors';
import { quoted } from '../../common/words';
import type { Reading } from './found-rule';
import { type Data, NotCarried, type Part, isData } from './part';
import type { Setting } from './tables';
import { OWN_NAME } from './vocabulary';

export function readEngine(entry: Part, setting: Setting): Reading[] {
  const engine = entry.text('engine') ?? '';
  if (engine.toLowerCase() === OWN_NAME) return [ownRule(implementationOf(entry), setting)];
  throw new NotCarried(`Assay cannot read checks for ${quoted(engine)}. Write it as a rule of the spec.`);
}

/** The standard allows a map or a text, which is then YAML or JSON. */
function implementationOf(entry: Part): Data {
  let value = entry.value('implementation');
  try {
    if (typeof value === 'string') value = parse(value, { logLevel: 'error' });
  } catch (error) {
    throw new NotCarried(`Its "implementation" is not YAML: ${messageOf(error).split('\n')[0] ?? ''}`);
  }
  if (!isData(value)) throw new NotCarried('Its "implementation" must be one check, as a map of keys to values.');
  return value;
}

/** Under a property, a rule is about that column unless it names one. */
function ownRule(rule: Data, { column }: Setting): Reading {
  const isPlaced = !column || ['column', 'columns', 'dqdl', 'query', 'custom'].some((key) => key in rule);
  return { level: 'own', label: 'check', check: isPlaced ? rule : { column: column.name, ...rule } };
}
