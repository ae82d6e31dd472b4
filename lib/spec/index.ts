export { AssayError } from '../common/errors';
export type { Row } from '../common/json';
export { dataset, goldTable, lakehouse } from './builders';
export type {
  DatasetDefinition,
  DatasetProps,
  GoldTableDefinition,
  GoldTableProps,
  LakehouseSpecProps,
} from './builders';
export { column } from './column-builder';
export type { ColumnDefinition, Columns } from './column-builder';
export type { ColumnType } from './column-type';
export type { CustomCheck, CustomCheckInput, CustomCheckVerdict, PastResult } from './custom-check';
export { loadSpec } from './load';
export { SpecError } from './problems';
export type { SpecProblem } from './problems';
export type {
  AlertSpec,
  ExpectedDelivery,
  LakehouseAlertsSpec,
  QualityMeasure,
  QualitySpec,
  ScoreWeights,
  TableAlertsSpec,
  TableQualitySpec,
  ThresholdAlertSpec,
  Weekday,
} from './quality-types';
export type { OutlierOptions, TextFormat, TrendOptions } from './row-check-types';
export type { ColumnRules, LayerRuleBuilders, RuleBuilders } from './rule-builder-types';
export type {
  Bounds,
  PerEngineSql,
  RowAllowance,
  RowRuleOptions,
  RuleAction,
  RuleSpec,
  Severity,
  TableRuleOptions,
  Tolerance,
  UserSql,
} from './rule-types';
export type { FileFormat, SourceSpec } from './source';
export type { AnomalyOptions, CustomCheckSpec, DriftOptions } from './table-check-types';
export type {
  ColumnOptions,
  ColumnSpec,
  DatasetSpec,
  EngineChoice,
  GoldColumnSpec,
  GoldTableSpec,
  LakehouseSpec,
  LoadMode,
} from './types';
export { validateSpec } from './validate';
