import { castTo } from '../duckdb/casts';
import { choice } from '../duckdb/choices';
import { compare } from '../duckdb/operators';
import type { Value } from '../duckdb/value';
import type { DataType } from '../syntax/tree';
import { custom, type Family, type Form, scalar } from './define';

function oneOf(name: string, min: number, max: number): Form {
  return custom(min, max, ({ args }) => choice(args, (options) => `${name}(${options.join(', ')})`));
}

function either(condition: string, then: Value, otherwise: Value): Value {
  return choice([then, otherwise], (options) => `CASE WHEN ${condition} THEN ${options.join(' ELSE ')} END`);
}

function conversion(type: DataType): Form {
  return custom(1, 1, (call) => castTo(call.arg(0), type, false));
}

export const CONDITIONALS: Family = {
  coalesce: oneOf('coalesce', 1, Infinity),
  'nvl ifnull': oneOf('coalesce', 2, 2),
  greatest: oneOf('greatest', 2, Infinity),
  least: oneOf('least', 2, Infinity),
  if: custom(3, 3, (call) => either(call.arg(0).sql, call.arg(1), call.arg(2))),
  nvl2: custom(3, 3, (call) => either(`${call.arg(0).sql} IS NOT NULL`, call.arg(1), call.arg(2))),
  nullif: custom(2, 2, (call) =>
    either(compare(call.arg(0), '=', call.arg(1)).sql, { sql: 'NULL', kind: 'unknown' }, call.arg(0)),
  ),
  equal_null: custom(2, 2, (call) => compare(call.arg(0), '<=>', call.arg(1))),
  isnull: scalar(['any'], 'boolean', (value) => `(${value} IS NULL)`),
  isnotnull: scalar(['any'], 'boolean', (value) => `(${value} IS NOT NULL)`),
  isnan: scalar(['double'], 'boolean', (value) => `coalesce(isnan(${value}), FALSE)`),
  nanvl: scalar(['double', 'double'], 'double', (value, other) => `if(isnan(${value}), ${other}, ${value})`),

  string: conversion({ kind: 'text' }),
  boolean: conversion({ kind: 'boolean' }),
  int: conversion({ kind: 'integer', name: 'INTEGER' }),
  bigint: conversion({ kind: 'integer', name: 'BIGINT' }),
  double: conversion({ kind: 'double' }),
  date: conversion({ kind: 'date' }),
  timestamp: conversion({ kind: 'timestamp' }),
};
