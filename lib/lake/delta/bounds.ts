import type { AddFile } from './actions';

export type Bound = string | number | boolean;

/** A column's least and greatest value in a file, where its statistics have them. A long number is only near. */
export function boundsOf({ stats }: AddFile, column: string): { min?: Bound; max?: Bound } {
  const { minValues, maxValues } = JSON.parse(stats ?? '{}') as Partial<Record<string, Partial<Record<string, Bound>>>>;
  return { min: minValues?.[column], max: maxValues?.[column] };
}

/** Whether the file may have this ISO instant in the column. */
export function mayHoldInstant(file: AddFile, column: string, instant: string): boolean {
  const { min = instant, max = instant } = boundsOf(file, column);
  const time = Date.parse(instant);
  return !(time < Date.parse(String(min)) || time > Date.parse(String(max)));
}
