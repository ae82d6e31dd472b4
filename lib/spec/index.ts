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
  LakehouseAlerts,
  QualityMeasure,
  QualitySpec,
  TableAlerts,
  TableQualitySpec,
  ThresholdAlertSpec,
  Weekday,
  Weights,
} from './quality-types';
export type { ColumnRules, RuleBuilders } from './rule-builder-types';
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
export type { SourceSpec } from './source';
export type {
  ColumnOptions,
  ColumnSpec,
  DatasetSpec,
  EngineChoice,
  GoldColumnSpec,
  GoldSpec,
  LakehouseSpec,
  LoadMode,
} from './types';
export { validateSpec } from './validate';
