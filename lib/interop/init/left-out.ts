import { counted, listed } from '../../common/words';
import type { LakehouseSpec } from '../../spec/types';
import type { DatasetProfile } from '../profile';

/** A sentence for each part of the samples that a run of the spec would not publish. It shows no value. */
export function leftOutOf(profiles: readonly DatasetProfile[], { datasets }: LakehouseSpec): string[] {
  return profiles.flatMap(({ name, malformed, columns, notes }) => {
    const key = datasets[name]?.key ?? [];
    const causes = [
      ...(malformed > 0 ? [`${counted(malformed, 'record')} that cannot be split into columns`] : []),
      ...columns.flatMap((column) => [
        ...(column.invalid > 0 ? [`${counted(column.invalid, 'row')} whose ${column.name} does not fit its type`] : []),
        ...(column.nulls > 0 && key.includes(column.name)
          ? [`${counted(column.nulls, 'row')} with no ${column.name}`]
          : []),
      ]),
    ];
    const otherSheets = notes.filter((note) => note.startsWith('This is the sheet'));
    const quarantined = causes.length > 0 ? [`A run quarantines ${listed(causes)}.`] : [];
    return [...otherSheets, ...quarantined].map((sentence) => `${name}: ${sentence}`);
  });
}
