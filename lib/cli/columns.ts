import { stripVTControlCharacters } from 'node:util';

const WIDE =
  /[\p{Script=Han}\p{Script=Hiragana}\p{Script=Katakana}\p{Script=Hangul}\p{Emoji_Presentation}\uff01-\uff60]/gu;

/** Roughly the cells that a text takes on a screen. */
export function widthOf(text: string): number {
  const visible = stripVTControlCharacters(text).replace(/[\p{M}\u200d]/gu, '');
  return Array.from(visible.replace(WIDE, '  ')).length;
}

/** Lines whose cells stand in columns. */
export function inColumns(
  rows: readonly (readonly string[])[],
  alignsRight: (column: number) => boolean = () => false,
): string[] {
  const widths: number[] = [];
  for (const row of rows)
    row.forEach((cell, column) => (widths[column] = Math.max(widths[column] ?? 0, widthOf(cell))));
  return rows.map((row) =>
    row
      .map((cell, column) => {
        const padding = ' '.repeat((widths[column] ?? 0) - widthOf(cell));
        return alignsRight(column) ? padding + cell : cell + padding;
      })
      .join('  ')
      .trimEnd(),
  );
}
