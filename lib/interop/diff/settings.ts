/** Changes that move no row: descriptions, alerts, scores and upkeep. */
import type { Dataset, Model, Table } from '../../spec/model';
import { ALERT_KINDS, type AlertKind, type Alerting } from '../../spec/quality';
import { type Effects, type Pair, type Specs, type TableChange, both, changeInWords } from './change';
import { differs } from './meaning';

const ALERTS: Effects = { stack: 'Later alerts follow the new setting.' };
const SCORES: Effects = { readers: 'Scores are worked out when they are read, so those of earlier days change too.' };

/** A safe change of one setting, if it has changed. */
export function tuning(
  kind: string,
  path: string,
  values: Pair<unknown>,
  effects: Effects,
  name = path,
): TableChange[] {
  if (!differs(values, path.split('.').at(-1))) return [];
  const written = both(values, (value) => (typeof value === 'object' && value && 'text' in value ? value.text : value));
  return [{ level: 'safe', kind, path, summary: changeInWords(name, written), effects }];
}

export function documentation(path: string, texts: Pair<unknown>, name: string): TableChange[] {
  return tuning('description.changed', path, texts, { readers: 'Only what describes it changes.' }, name);
}

export function lakehouseSettingChanges(models: Pair<Model>): TableChange[] {
  const { weights } = models.after.quality;
  const naming = {
    stored: 'No table, bucket or database is named after it, so all stay.',
    stack:
      'With --stack, every command refuses the new spec until it is deployed. So deploy this apart from a change that needs a rebuild.',
  };
  return [
    ...tuning(
      'lakehouse.renamed',
      'name',
      both(models, ({ name }) => name),
      naming,
      "The lakehouse's name",
    ),
    ...documentation(
      'description',
      both(models, ({ description }) => description),
      "The lakehouse's description",
    ),
    ...alertChanges(both(models, ({ quality }) => quality)),
    ...tuning(
      'alerts.changed',
      'quality.sla',
      both(models, ({ quality }) => quality.sla),
      ALERTS,
    ),
    ...(Object.keys(weights) as (keyof typeof weights)[]).flatMap((name) =>
      tuning(
        'scores.changed',
        `quality.weights.${name}`,
        both(models, ({ quality }) => quality.weights[name]),
        SCORES,
      ),
    ),
  ];
}

export function tableSettingChanges(tables: Pair<Table>, specs: Specs): TableChange[] {
  const hasJob = both(specs, ({ datasets, gold }) => [...datasets, ...gold].some(({ engine }) => engine !== 'duckdb'));
  const job = hasJob.before === hasJob.after ? '' : ` The stack ${hasJob.after ? 'gains' : 'loses'} its Glue job.`;
  return [
    ...documentation(
      'description',
      both(tables, ({ description }) => description),
      'The description',
    ),
    ...tuning(
      'table.engine',
      'engine',
      both(tables, ({ engine }) => engine),
      { stack: `It runs later steps.${job}` },
    ),
    ...tuning(
      'scores.changed',
      'quality.weight',
      both(tables, ({ quality }) => quality.weight),
      SCORES,
    ),
    ...alertChanges(
      both(tables, ({ quality }) => quality),
      both(specs, ({ quality }) => quality),
    ),
  ];
}

export function datasetSettingChanges(datasets: Pair<Dataset>, specs: Specs): TableChange[] {
  const sla = both(datasets, (dataset) => dataset.sla);
  const loadsAgain = datasets.after.loadDuplicates;
  const repeats = {
    files: loadsAgain
      ? 'Bytes that were published before are loaded again.'
      : 'Bytes that were published before change nothing.',
  };
  const due = { stack: 'A "missing" alert follows the new times.' };
  return [
    ...tuning(
      'dataset.clusterBy',
      'clusterBy',
      both(datasets, ({ clusterBy }) => clusterBy),
      {
        stored: 'Later compactions sort the new way. No row changes.',
      },
    ),
    ...tuning(
      'dataset.loadDuplicates',
      'loadDuplicates',
      both(datasets, ({ loadDuplicates }) => loadDuplicates),
      repeats,
    ).map((change) => ({ ...change, level: 'warning' as const })),
    ...(isInherited(
      sla,
      both(specs, ({ quality }) => quality.sla),
    )
      ? []
      : tuning('alerts.changed', 'sla', sla, ALERTS)),
    ...tuning(
      'alerts.changed',
      'expected.every',
      both(datasets, ({ expected }) => expected?.every),
      due,
    ),
    ...(['by', 'from', 'on'] as const).flatMap((key) =>
      tuning(
        'alerts.changed',
        `expected.${key}`,
        both(datasets, ({ expected }) => expected?.daily?.[key]),
        due,
      ),
    ),
  ];
}

/** Whether a table's setting only follows the lakehouse's, whose change is told once. */
function isInherited(own: Pair<unknown>, general: Pair<unknown>): boolean {
  return (['before', 'after'] as const).every((side) => !differs({ before: own[side], after: general[side] }));
}

function alertChanges(own: Pair<Alerting>, inherited?: Pair<Alerting>): TableChange[] {
  const changeOf = (path: string, valueIn: (alerting: Alerting) => unknown): TableChange[] =>
    inherited && isInherited(both(own, valueIn), both(inherited, valueIn))
      ? []
      : tuning('alerts.changed', `quality.${path}`, both(own, valueIn), ALERTS);
  const silence = { level: 'warning', effects: { stack: 'Nobody is told of this any more.' } } as const;
  return [
    ...changeOf('remindAfter', ({ remindAfter }) => remindAfter),
    ...(Object.keys(ALERT_KINDS) as AlertKind[]).flatMap((kind) =>
      (['enabled', 'severity', 'above'] as const).flatMap((key) =>
        changeOf(`alerts.${kind}.${key}`, ({ alerts }) => alerts[kind][key]).map((change) =>
          key === 'enabled' && !own.after.alerts[kind].enabled ? { ...change, ...silence } : change,
        ),
      ),
    ),
  ];
}
