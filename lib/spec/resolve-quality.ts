import type { Duration, Quantity } from './checks';
import { readDuration, readRowLimit, readTolerance } from './literals';
import type { Place } from './problems';
import {
  ALERT_KINDS,
  type AlertKind,
  type AlertSetting,
  type Alerting,
  type Expectation,
  MEASURE_NAMES,
  type Quality,
  SCORED_LAYERS,
  type TableQuality,
  WEEKDAYS,
  measuresOf,
} from './quality';
import type {
  ExpectedDelivery,
  QualitySpec,
  TableQualitySpec,
  ThresholdAlertSpec,
  ScoreWeights,
} from './quality-types';
import type { RowAllowance } from './rule-types';

const DEFAULT_SLA: Duration = { text: '15m', milliseconds: 15 * 60_000 };
const DEFAULT_REMINDER: Duration = { text: '6h', milliseconds: 6 * 3_600_000 };
const MAX_WEIGHT = 1_000_000;
const ABOUT_FILES = ['rejected', 'delay', 'missing'] as const;

export function resolveQuality(spec: QualitySpec = {}, place: Place): Quality {
  return {
    ...resolveAlerting(spec, undefined, place),
    weights: resolveWeights(spec.weights ?? {}, place.at('weights')),
    sla: durationOr(spec.sla, DEFAULT_SLA, place.at('sla')),
  };
}

export function resolveTableQuality(
  spec: TableQualitySpec = {},
  layer: 'silver' | 'gold',
  inherited: Quality,
  place: Place,
): TableQuality {
  for (const kind of layer === 'gold' ? ABOUT_FILES.filter((each) => spec.alerts?.[each]) : []) {
    place.at('alerts', kind).report(undefined, 'This alert is about files, and a gold table has none.', 'Remove it.');
  }
  return { ...resolveAlerting(spec, inherited, place), weight: readWeight(spec.weight, place.at('weight')) };
}

export function durationOr(text: string | undefined, otherwise: Duration, place: Place): Duration {
  return (text === undefined ? undefined : readDuration(text, place)) ?? otherwise;
}

/** A number of rows or a share of them; or for a discrepancy, a share of the expected value. */
export function readThreshold(value: RowAllowance, isOfValue: boolean, place: Place): Quantity | undefined {
  if (!isOfValue) return readRowLimit(value, place);
  if (String(value).endsWith('%')) return readTolerance(value, place);
  place.report(value, 'This is not a share of the recomputed value.', 'Write one such as "1%".');
  return undefined;
}

function resolveAlerting(spec: QualitySpec, inherited: Alerting | undefined, place: Place): Alerting {
  const settingOf = (kind: AlertKind): AlertSetting => {
    const { severity, above } = ALERT_KINDS[kind];
    const read = (value: RowAllowance | undefined): Quantity | undefined =>
      value === undefined ? undefined : readThreshold(value, kind === 'discrepancy', place.at('alerts', kind, 'above'));
    const base = inherited?.alerts[kind] ?? { enabled: true, severity, above: read(above) };
    const own: ThresholdAlertSpec = spec.alerts?.[kind] ?? {};
    return { ...base, ...own, above: read(own.above) ?? base.above };
  };
  const kinds = Object.keys(ALERT_KINDS) as AlertKind[];
  return {
    alerts: Object.fromEntries(kinds.map((kind) => [kind, settingOf(kind)])) as Alerting['alerts'],
    remindAfter: durationOr(spec.remindAfter, inherited?.remindAfter ?? DEFAULT_REMINDER, place.at('remindAfter')),
  };
}

function resolveWeights(spec: ScoreWeights, place: Place): Required<ScoreWeights> {
  const entries = [...SCORED_LAYERS, ...MEASURE_NAMES].map((name) => [name, readWeight(spec[name], place.at(name))]);
  const weights = Object.fromEntries(entries) as Required<ScoreWeights>;
  if (!SCORED_LAYERS.some((layer) => weights[layer] > 0 && measuresOf(layer).some((name) => weights[name] > 0))) {
    place.report(undefined, 'These weights leave nothing to score.', 'Keep a layer and one of its measures above 0.');
  }
  return weights;
}

function readWeight(weight = 1, place: Place): number {
  if (weight >= 0 && weight <= MAX_WEIGHT) return weight;
  place.report(weight, 'This is not a weight.', 'Write a number from 0 to 1,000,000. Only their proportions matter.');
  return 1;
}

export function resolveExpectation(spec: ExpectedDelivery | undefined, place: Place): Expectation | undefined {
  if (!spec) return undefined;
  const { every, by, from = '00:00', on = WEEKDAYS } = spec;
  if (every === undefined && by === undefined && !place.hasProblems) {
    place.report(spec, 'This does not say when a file is due.', 'Add "every", such as "6h", or "by", such as "09:00".');
  } else if (by === undefined && !place.at('by').hasProblems) {
    for (const key of (['from', 'on'] as const).filter((each) => spec[each] !== undefined)) {
      place.at(key).report(spec[key], `"${key}" belongs to a daily deadline.`, 'Add "by", or remove it.');
    }
  }
  if (on.length === 0) place.at('on').report([], 'The list is empty.', 'Name a day, or remove it.');
  return {
    every: every === undefined ? undefined : readDuration(every, place.at('every')),
    daily:
      by === undefined
        ? undefined
        : { by: readTimeOfDay(by, place.at('by')), from: readTimeOfDay(from, place.at('from')), on },
  };
}

function readTimeOfDay(text: string, place: Place): string {
  const time = text.padStart(5, '0');
  if (!/^([01]\d|2[0-3]):[0-5]\d$/.test(time)) {
    place.report(text, 'This is not a time of day.', 'Write hours and minutes from "00:00" to "23:59".');
  }
  return time;
}
