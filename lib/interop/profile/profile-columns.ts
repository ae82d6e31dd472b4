import { mapConcurrently } from '../../common/concurrency';
import { nameInFile } from '../../intake/column-names';
import { type Column, sourceColumns } from '../../spec/model';
import type { ColumnReading, SourceSpec } from '../../spec/source';
import { nullMarkers } from '../../spec/source-values';
import { columnOf, type Habits } from './candidate';
import { takeCensus } from './census';
import { inferColumn } from './infer';
import type { PlannedDataset } from './plan-datasets';
import { type Measuring, statisticsOf } from './statistics';
import type { ColumnProfile } from './types';
import { SURE_MARKERS } from './vocabulary';

/** Small columns take longer to plan than to scan, so several are done at once. Large ones would share the memory. */
const FEW_ROWS = 200_000;

const READING_KEYS = [
  ...['from', 'position', 'mayBeAbsent', 'formats', 'twoDigitYearsFrom', 'serial', 'repeatedHour', 'round', 'unit'],
  ...['decimalMark', 'groupMark', 'trueValues', 'falseValues', 'nulls'],
];

export interface Profiling extends Measuring {
  /** The well-formed records, as text. */
  readonly records: string;
  readonly onColumn: (name: string) => void;
}

/** The profile of each column, and the `source` with the null markers that were found. */
export async function profileColumns(
  { dataset, unknown }: PlannedDataset,
  profiling: Profiling,
): Promise<{ columns: ColumnProfile[]; source: SourceSpec }> {
  const { session, records, rows, onColumn } = profiling;
  const columns = sourceColumns(dataset);
  const given = nullMarkers({}, dataset.source);
  const shown: Habits[] = [];
  const ambiguous = new Set<number>();

  const profile = async (place: number, habits: Habits): Promise<ColumnProfile> => {
    const [declared, outlined] = [columns[place] as Column, unknown?.columns[place]];
    const { name } = declared;
    const table = `census_${place}`;
    onColumn(name);
    const census = await takeCensus(
      session,
      table,
      records,
      outlined ? { name, type: 'string', required: false } : declared,
      dataset,
    );
    const setting = { session, dataset, habits, hasSemicolons: unknown?.hasSemicolons ?? false };
    const inference = outlined && (await inferColumn(outlined, census, setting));
    if (inference?.shows) shown.push(inference.shows);
    if (inference?.isAmbiguous) ambiguous.add(place);
    const nulls = inference?.reading.nulls && { nulls: [...given, ...inference.reading.nulls] };
    const reading = inference ? { ...outlined.found, ...inference.reading, ...nulls } : readingOf(declared);
    const column = inference ? columnOf(name, { type: inference.type, reading }) : declared;
    const statistics = await statisticsOf(column, census, profiling);
    await session.execute(`DROP TABLE ${table}; DROP TABLE IF EXISTS ${table}_values`);
    const header = outlined?.header ?? nameInFile(declared);
    return { name, header, type: column.type, reading, ...statistics, notes: inference?.notes ?? [] };
  };

  const profiles = await mapConcurrently([...columns.keys()], (place) => profile(place, {}), rows < FEW_ROWS ? 4 : 1);
  const habits = {
    dayFirst: agreed(shown.map(({ dayFirst }) => dayFirst)),
    decimalMark: agreed(shown.map(({ decimalMark }) => decimalMark)),
  };
  if ((habits.dayFirst ?? habits.decimalMark) !== undefined)
    for (const place of ambiguous) profiles[place] = await profile(place, habits);
  return unknown ? withSharedMarkers(profiles, dataset.source) : { columns: profiles, source: dataset.source };
}

function agreed<Value>(values: readonly (Value | undefined)[]): Value | undefined {
  const [first, ...others] = new Set(values.filter((value) => value !== undefined));
  return others.length === 0 ? first : undefined;
}

function readingOf(column: Column): ColumnReading {
  return Object.fromEntries(
    Object.entries(column).filter(([key, value]) => READING_KEYS.includes(key) && value !== undefined),
  );
}

/** A marker that can be no value holds for every column. A column's own list replaces the source's, so it repeats them. */
function withSharedMarkers(
  columns: readonly ColumnProfile[],
  source: SourceSpec,
): { columns: ColumnProfile[]; source: SourceSpec } {
  const found = new Set(columns.flatMap(({ reading }) => reading.nulls ?? []));
  const shared = source.nulls ? nullMarkers({}, source) : SURE_MARKERS.filter((marker) => found.has(marker));
  return {
    source: shared.length > 0 ? { ...source, nulls: source.nulls ?? shared } : source,
    columns: columns.map((column) => {
      const { nulls = [], ...reading } = column.reading;
      const own = nulls.filter((marker) => !shared.includes(String(marker)));
      return { ...column, reading: own.length > 0 ? { ...reading, nulls: [...shared, ...own] } : reading };
    }),
  };
}
