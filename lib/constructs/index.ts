export type { MetricName } from '../quality/metrics';
export type { Layer } from './catalog';
export { Lakehouse } from './lakehouse';
export type { AlertOptions, LakehouseProps } from './lakehouse-props';
