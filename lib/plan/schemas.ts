import type { Field } from '../spec/column-type';
import { type Dataset, type Table, sourceColumns } from '../spec/model';
import { TRACE_FIELDS } from '../spec/trace';

/** What bronze and quarantine keep of a record besides its declared columns. */
export const RECORD_FIELDS: readonly Field[] = [
  { name: '_extra', type: 'string', description: 'The values of undeclared columns, as a JSON object.' },
  { name: '_malformed', type: 'string', description: 'Why the record could not be split into columns.' },
  { name: '_raw', type: 'string', description: 'The text of a malformed record.' },
];

const REPAIR_FIELD: Field = {
  name: '_repair',
  type: 'int',
  description: 'NULL for a record as it was received. A repaired copy has a number, and the highest is current.',
};

const WARNINGS_FIELD: Field = {
  name: '_warnings',
  type: 'array<string>',
  description: 'The rules with the action "mark" that the row failed.',
};

const QUARANTINE_FIELDS: readonly Field[] = [
  { name: '_layer', type: 'string', description: 'The first layer whose rules the row failed.' },
  { name: '_failed_rules', type: 'array<string>', description: 'Every rule that the row failed.' },
  { name: '_reasons', type: 'array<string>', description: 'A sentence for each failed rule.' },
  { name: '_quarantined_at', type: 'timestamp', description: 'When the row was quarantined.' },
  { name: '_quarantined_by', type: 'string', description: 'The batch, replay or rebuild that quarantined the row.' },
  { name: '_batch_halted', type: 'boolean', description: "Whether the row's batch was halted." },
  { name: '_key', type: 'string', description: "The row's key as a JSON object, if it could be read." },
  { name: '_latest_by', type: 'string', description: "The row's latestBy value, if it is sound." },
  { name: '_closed_at', type: 'timestamp', description: 'When the row stopped being open. NULL while it is open.' },
  { name: '_closed_because', type: 'string', description: 'Why the row stopped being open.' },
  { name: '_closed_by', type: 'string', description: 'The batch, replay or rebuild that closed the row.' },
];

function textFields(table: Table): Field[] {
  return sourceColumns(table).map(({ name, description, unit, sensitive }) => ({
    name,
    type: 'string',
    description,
    unit,
    sensitive,
  }));
}

function declaredFields(table: Table): Field[] {
  return table.columns.map(({ name, type, description, unit, sensitive }) => ({
    name,
    type,
    description,
    unit,
    sensitive,
  }));
}

export function bronzeFields(dataset: Dataset): Field[] {
  return [...textFields(dataset), ...TRACE_FIELDS, ...RECORD_FIELDS, REPAIR_FIELD];
}

/** The columns of a silver or gold table. Gold has only its declared ones, unless a rule marks rows. */
export function publishedFields(table: Table): Field[] {
  if (table.layer === 'silver') return [...declaredFields(table), ...TRACE_FIELDS, WARNINGS_FIELD];
  const marksRows = table.rules.some((rule) => rule.action === 'mark');
  return [...declaredFields(table), ...(marksRows ? [WARNINGS_FIELD] : [])];
}

export function quarantineFields(table: Table): Field[] {
  return [...textFields(table), ...TRACE_FIELDS, ...RECORD_FIELDS, ...QUARANTINE_FIELDS];
}
