import { UsageError } from '../common/errors';
import type { Engine, Limits, LocalEngine } from '../engines/engine';
import type { Store } from '../lake/store';
import type { BatchFacts } from '../rules/kind';
import type { Model, Table, TableRef } from '../spec/model';
import { isSameTable } from '../spec/dependency-order';
import type { EngineChoice } from '../spec/types';
import { qualifiedName } from '../spec/user-sql';
import type { Clock } from './clock';

/** What every step works with, on a laptop and in Lambda. */
export interface PipelineContext extends Clock {
  readonly model: Model;
  readonly store: Store;
  /** In a rebuild, where `store` is a lake in scratch: the real one. */
  readonly original?: Store;
  readonly engine: LocalEngine;
  /** Without it, DuckDB does everything. */
  readonly spark?: SparkAccess;
  /** Names the run or the workflow execution. A retried step has the same one. */
  readonly runId: string;
  /** Gives the exports of a custom check's file. A step that judges rows needs it if the spec has such a check. */
  readonly loadModule?: BatchFacts['loadModule'];
}

export interface SparkAccess {
  readonly engine: Engine;
  /** What DuckDB takes on under `auto`. */
  readonly limits: Limits;
  /** Overrules a table's own choice. */
  choose?(own: EngineChoice): EngineChoice;
  /**
   * For a step that is called again and again until Spark is done: the first value that it gave under this name.
   * The step keeps to the same versions of its inputs, which would otherwise start the work anew each time they moved.
   */
  remember?<Value>(name: string, value: Value): Promise<Value>;
}

export function tableOf<Layer extends TableRef['layer']>(
  model: Model,
  ref: { layer: Layer; name: string },
): Table & { layer: Layer } {
  const table = [...model.datasets, ...model.gold].find((candidate) => isSameTable(candidate, ref));
  if (!table)
    throw new UsageError(`The spec has no table ${qualifiedName(ref)}. Was it renamed while a file was on its way?`);
  return table as Table & { layer: Layer };
}
