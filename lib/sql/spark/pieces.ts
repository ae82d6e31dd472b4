/** The pieces that Spark gets as they are. They are taken out of the plan before it is parsed, and put back after. */
import { type SparkPiece, pieceAt } from '../per-engine';
import { sparkName, viewName } from './quote';
import { type Scope, untranslatable } from './scope';
import { type Call, type Expression, constantOf, isCall } from './tree';
import { forPlan } from './user-text';

/** The call that holds a piece's place: its number, then a subquery for each of its `tables`. */
export const PIECE_CALL = '__piece';

const LEXEME = /'(?:[^']|'')*'|"(?:[^"]|"")*"|\/\*spark |(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?|\w+/gi;

/** Numbers are pieces too, since the tree would pass them through a double. */
export function withoutPieces(sql: string, pieces: SparkPiece[]): string {
  const lexemes = new RegExp(LEXEME);
  let [kept, from] = ['', 0];
  for (let match; (match = lexemes.exec(sql));) {
    const isLongNumber = /^[\d.]/.test(match[0]) && !/^\d{1,9}$/.test(match[0]);
    const found = isLongNumber ? { spark: { sql: match[0] }, end: lexemes.lastIndex } : pieceAt(sql, match.index);
    if (!found) continue;
    kept += sql.slice(from, match.index) + placeholder(found.spark, pieces);
    from = lexemes.lastIndex = found.end;
  }
  return kept + sql.slice(from);
}

function placeholder(piece: SparkPiece, pieces: SparkPiece[]): string {
  const number = pieces.push(piece) - 1;
  const tables = (piece.tables ?? []).map(([, select]) => `, (${withoutPieces(select, pieces)})`);
  const call = `${PIECE_CALL}(${number}${tables.join('')})`;
  return piece.isQuery ? `(SELECT ${call})` : call;
}

export function pieceOf(node: Expression | undefined, { pieces }: Scope): SparkPiece | undefined {
  return isCall(node, PIECE_CALL) ? pieces[Number(constantOf(node.children[0]))] : undefined;
}

export function pieceSql({ children: [number, ...selects] }: Call, scope: Scope): string {
  const piece = scope.pieces[Number(constantOf(number))];
  if (!piece) throw untranslatable(`a call of ${PIECE_CALL}`);
  const findTable = (name: string): string | undefined => {
    const select = selects[piece.tables?.findIndex(([own]) => own.toLowerCase() === name) ?? -1];
    if (select?.class === 'SUBQUERY') return `(${scope.query(select.subquery.node, scope).sql})`;
    if (scope.ctes.has(name) || !scope.catalog.has(name)) return undefined;
    scope.reads.add(name);
    return sparkName(viewName(name));
  };
  const sql = forPlan(piece.sql, findTable, piece.now);
  // The line break ends a trailing comment.
  return sql.includes('--') ? `${sql}\n` : sql;
}
