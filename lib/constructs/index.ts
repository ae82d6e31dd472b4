export type { Severity } from '../quality/alerts';
export type { MetricName } from '../quality/metrics';
export type { Layer } from './catalog';
export { Lakehouse } from './lakehouse';
export type { AlertOptions, LakehouseProps } from './lakehouse-props';
