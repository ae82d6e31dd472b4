import type { Trace } from '../../plan/trace';
import type { Dataset } from '../../spec/model';
import type { Destination, Intake, RawFile } from '../engine';
import type { SparkSession } from './session';

export function sha256({ local }: SparkSession, file: RawFile): Promise<string> {
  return local.sha256(file);
}

export function readRecords(
  { local }: SparkSession,
  file: RawFile,
  dataset: Dataset,
  trace: Trace,
  destination?: Destination,
): Promise<Intake> {
  return local.readRecords(file, dataset, trace, destination);
}
