/** The ways in which each kind of defect can be planted in a dataset. */
import { limitsOf } from '../../../rules/bounds';
import { columnsOf } from '../../../rules/catalogue';
import { isNumeric, isWholeNumber } from '../../../spec/column-type';
import { type Column, keyColumns } from '../../../spec/model';
import { nullMarkers } from '../../../spec/source-values';
import { withInputs } from '../../../spec/user-sql';
import { checksOn } from '../goals/demands';
import type { ColumnCheck } from '../goals/goal';
import type { Link } from '../rows/link';
import type { RowMaker } from '../rows/maker';
import { type Row, tupleKey } from '../rows/row';
import { type Value, hasCheck, placeOf } from '../setting';
import type { Drawer } from '../values/drawer';
import { boundsOf, testOf } from '../values/tests';
import type { DefectKind } from './request';

export interface Spoiler {
  readonly kind: DefectKind;
  /** None when a whole row is repeated. */
  readonly columns: readonly Column[];
  /** Whether a rule looks as if it would catch it. */
  readonly isAimed: boolean;
  /** Changes the row, or returns false. Only a duplicate has an `original`. */
  spoil(row: Row, original: Row): boolean;
}

type Change = (value: string, row: Row) => Value | undefined;

export function spoilersOf(maker: RowMaker): Spoiler[] {
  const ofColumns = maker.drawers.flatMap((drawer, place) => (drawer ? columnSpoilers(maker, drawer, place) : []));
  return [...ofColumns, ...maker.links.map((link) => orphaning(maker, link)), ...duplicating(maker)];
}

function columnSpoilers(maker: RowMaker, drawer: Drawer, place: number): Spoiler[] {
  const { random, demands } = maker;
  const { setting } = demands;
  const { dataset } = setting;
  const { column, ordered, spelling } = drawer;
  const checks = checksOn(column, demands.parts);
  const rules = [...demands.goals.keys()].filter((rule) =>
    withInputs(columnsOf(rule, dataset), dataset).some(({ name }) => name === column.name),
  );
  const spoilers: Spoiler[] = [];
  const add = (kind: DefectKind, isAimed: boolean, change: Change): void => {
    const spoil = (row: Row): boolean => {
      const old = row.values[place];
      const value = typeof old === 'string' ? change(old, row) : undefined;
      if (value === undefined || value === old || (value !== null && !row.odd && !spelling.canHold(value)))
        return false;
      row.values[place] = value;
      // A row of empty cells is no record.
      return row.odd?.isMisfit === true || row.values.some((each, n) => each?.trim() && maker.drawers[n]);
    };
    spoilers.push({ kind, columns: [column], isAimed, spoil });
  };
  const isNeeded = checks.some(({ kind }) => kind === 'required') || rules.some(({ nullFails }) => nullFails);
  add('nulls', isNeeded, () => null);
  if (column.type === 'string') {
    const isTrimmed = dataset.source.trim !== false;
    add(
      'blanks',
      isTrimmed ? isNeeded : checks.some((check) => testOf(check, setting)?.('  ') === false),
      (_value, row) => {
        row.odd = { place, text: '  ', isMisfit: false };
        return isTrimmed ? null : '  ';
      },
    );
  } else {
    const spellings = [column, dataset.source].flatMap((each) => [
      ...(each.trueValues ?? []),
      ...(each.falseValues ?? []),
    ]);
    const taken = [...nullMarkers(column, dataset.source), ...spellings].map((text) => String(text).toLowerCase());
    const texts = [
      'n/a',
      'unknown',
      'tbd',
      isNumeric(column.type) ? '1.2.x' : column.type === 'boolean' ? 'maybe' : '2026-02-30',
    ];
    add('wrong-types', true, (_value, row) => {
      row.odd = { place, text: random.pick(texts.filter((text) => !taken.includes(text))), isMisfit: true };
      return null;
    });
  }
  if (isNumeric(column.type)) {
    const hasFloor = checks.some((check) => limitsOf(boundsOf(check, setting) ?? {}).some(({ holds }) => holds(1)));
    add('negatives', hasFloor, (value) => (Number(value) > 0 ? `-${value}` : undefined));
  }
  const failing = (check: ColumnCheck, candidates: readonly (string | undefined)[]): string | undefined => {
    const test = testOf(check, setting);
    const bad = candidates.flatMap((each) => (each === undefined || test?.(each) ? [] : each));
    // One that breaks nothing else is the better defect.
    const others = drawer.checks.filter((each) => each !== check).flatMap((each) => testOf(each, setting) ?? []);
    return bad.find((each) => others.every((passes) => passes(each))) ?? bad[0];
  };
  for (const check of checks) {
    const bounds = boundsOf(check, setting);
    if (bounds && ordered) add('out-of-range', true, () => ordered.outside(random, bounds));
    if (check.kind === 'length') {
      const lengths = limitsOf(check.bounds)
        .flatMap(({ limit }) => [limit + 1, limit - 1, limit])
        .filter((n) => n > 0 && n < 1e6);
      const resized = (value: string, length: number): string =>
        value.padStart(length, value.charAt(0)).slice(-length).trim();
      add('out-of-range', true, (value) =>
        failing(
          check,
          lengths.map((length) => resized(value, length)),
        ),
      );
    }
    if (check.kind === 'oneOf' && column.type !== 'boolean') {
      add('unlisted', true, (value) =>
        failing(
          check,
          ordered
            ? [1, 2, 3].map(() => ordered.grid.text(ordered.anywhere(random)))
            : [...mistyped(value), 'other', 'XX'],
        ),
      );
    }
    if (check.kind === 'matches' || check.kind === 'format' || check.kind === 'parsesAs') {
      add('broken-patterns', true, (value) => {
        const broken = [value.replace('@', ' at '), ...mistyped(value), `?${value}`, '?'].filter(
          (each) => each !== value,
        );
        return testOf(check, setting) ? failing(check, broken) : `?${value}`;
      });
    }
  }
  const isCrossChecked = rules.some(
    (rule) =>
      !rule.implicit &&
      (hasCheck(rule, 'sql', 'ordered', 'noOutlier', 'followsTrend') ||
        rule.negate === true ||
        (columnsOf(rule, dataset).some((each) => each.sql !== undefined || each.name !== column.name) &&
          !hasCheck(rule, 'unique', 'references'))),
  );
  if (isCrossChecked && !maker.linkAt(place))
    add('inconsistent', true, (_value, row) => drawer.draw(random, row.index, 10));
  return spoilers;
}

function mistyped(value: string): string[] {
  const characters = Array.from(value);
  const otherCase = value === value.toLowerCase() ? value.toUpperCase() : value.toLowerCase();
  return [otherCase, `${value}X`, ...(characters.length > 1 ? [characters.slice(0, -1).join('').trim()] : [])];
}

function orphaning(maker: RowMaker, { reference, places, pool }: Link): Spoiler {
  const { random, demands } = maker;
  const { dataset, rows } = demands.setting;
  const place = places.at(-1) ?? 0;
  const drawer = maker.drawers[place] as Drawer;
  const ownPlaces =
    pool.dataset === dataset ? reference.parentColumns.map((column) => placeOf(column, dataset)) : undefined;
  const spoil = (row: Row): boolean => {
    const value = row.values[place];
    if (typeof value !== 'string') return false;
    const far = 9n * 10n ** BigInt(String(Math.max(rows, pool.tuples.length)).length + 1);
    const like =
      isWholeNumber(drawer.column.type) && value.length < 9
        ? String(BigInt(value) + far)
        : value.replace(/\d/g, (digit) => (random.oneIn(2) ? '9' : digit));
    const first = drawer.ordered && !isWholeNumber(drawer.column.type) ? [] : [like];
    for (let attempt = 0; attempt < 30; attempt++) {
      const candidate =
        first[attempt] ?? (drawer.ordered || attempt > 1 ? drawer.draw(random, row.index, 4 + attempt) : `${value}X`);
      row.values[place] = candidate;
      const key = tupleKey(row.values, places, dataset);
      if (key === undefined || !drawer.fits(candidate) || pool.seen.has(key) !== false) continue;
      if (!ownPlaces || maker.uniques.reserve(ownPlaces, key)) return true;
    }
    return false;
  };
  return { kind: 'orphans', columns: reference.columns, isAimed: demands.parts.includes(reference), spoil };
}

/** A whole row comes twice, or a row takes the unique values of the one before it. */
function duplicating({ demands }: RowMaker): Spoiler[] {
  const { dataset } = demands.setting;
  const copying = (copied: readonly Column[], columns: readonly Column[], isAimed: boolean): Spoiler => ({
    kind: 'duplicates',
    columns,
    isAimed,
    spoil(row, original) {
      for (const place of copied.map((column) => placeOf(column, dataset)))
        row.values[place] = original.values[place] ?? null;
      return true;
    },
  });
  const coversKey = (set: readonly Column[]): boolean =>
    dataset.key.length > 0 && dataset.key.every((name) => set.some((column) => column.name === name));
  const partial = demands.uniques.filter((set) => !coversKey(set) && set.every(({ sql }) => sql === undefined));
  const whole = copying(dataset.columns, keyColumns(dataset), demands.uniques.length > 0);
  return [
    ...(dataset.key.length > 0 || partial.length === 0 ? [whole] : []),
    ...partial.map((set) => copying(set, set, true)),
  ];
}
