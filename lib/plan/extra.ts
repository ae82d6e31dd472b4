/** SQL over `_extra`, the JSON object of a record's undeclared columns. */
import { perEngine } from '../sql/per-engine';
import { stringLiteral } from '../sql/quote';
import { sparkString } from '../sql/spark/quote';
import type { TypedSpelling } from './casts/typed-text';

const TOKENS = stringLiteral(String.raw`"(?:[^"\\]|\\.)*"|[-0-9][-+.0-9eE]*|[^-0-9"]+`);
/** Starts a number that travels as a string. */
const NUMBER_MARK = String.raw`\u0001`;

function pointer(key: string): string {
  return stringLiteral(`/${key.replaceAll('~', '~0').replaceAll('/', '~1')}`);
}

/** DuckDB reads a JSON number as a double, which loses digits. */
function withNumbersAsStrings(extra: string): string {
  const token = `CASE WHEN regexp_matches(token, '^[-0-9]') THEN '"${NUMBER_MARK}' || token || '"' ELSE token END`;
  return `array_to_string(list_transform(regexp_extract_all(${extra}, ${TOKENS}), lambda token: ${token}), '')`;
}

function withNumbersAgain(json: string): string {
  return `regexp_replace(CAST(${json} AS VARCHAR), '"\\${NUMBER_MARK}([-0-9][-+.0-9eE]*)"', '\\1', 'g')`;
}

/** A value as text. A number or a boolean has the spelling that intake would have given it for its column. */
export function extraValueSql(extra: string, key: string, spelling: TypedSpelling): string {
  const exact = withNumbersAgain(`json_extract(${withNumbersAsStrings(extra)}, ${pointer(key)})`);
  const duckdb = `CASE json_type(${extra}, ${pointer(key)})
    WHEN 'VARCHAR' THEN json_extract_string(${extra}, ${pointer(key)})
    WHEN 'BOOLEAN' THEN CASE WHEN ${exact} = 'true' THEN ${stringLiteral(spelling.true)} ELSE ${stringLiteral(spelling.false)} END
    WHEN 'OBJECT' THEN ${exact} WHEN 'ARRAY' THEN ${exact} WHEN 'NULL' THEN NULL
    ELSE replace(${exact}, '.', ${stringLiteral(spelling.decimalMark)}) END`;
  const member = `assay_json_member(${extra}, ${sparkString(key)})`;
  const sql = `CASE left(${member}, 1) WHEN '"' THEN from_json('[' || ${member} || ']', 'array<string>')[0]
    WHEN 't' THEN ${sparkString(spelling.true)} WHEN 'f' THEN ${sparkString(spelling.false)}
    WHEN '{' THEN ${member} WHEN '[' THEN ${member} WHEN 'n' THEN NULL
    ELSE replace(${member}, '.', ${sparkString(spelling.decimalMark)}) END`;
  return perEngine(duckdb, { sql });
}

/** The object after these JSON merge patches. */
export function patchedExtraSql(extra: string, patches: readonly string[]): string {
  return withNumbersAgain(
    `json_merge_patch(${withNumbersAsStrings(`coalesce(${extra}, '{}')`)}, ${patches.join(', ')})`,
  );
}
