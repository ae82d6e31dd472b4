import { counted, printable, shortened } from '../../common/words';
import type { Note } from '../draft';
import { LINE_WIDTH, commentLines } from '../draft/notes';
import type { Imported, LeftBehind } from './types';

export interface WarningSection {
  readonly title: string;
  readonly isLoud: boolean;
  /** Each cause comes once, below the parts that have it. */
  readonly lines: readonly string[];
}

/** What the user has to know of an import, the gravest first. */
export function warningSections({ leftBehind, changed }: Imported, longest = 160): WarningSection[] {
  const isQuiet = ({ exposesData }: LeftBehind): boolean => !exposesData;
  const sections = [
    [
      'DATA IS EXPOSED: the source protects these values, and this spec stores them in the clear',
      [...leftBehind, ...changed].filter((part) => !isQuiet(part)),
    ],
    ['Left behind', leftBehind.filter(isQuiet)],
    ['Carried with a difference', changed.filter(isQuiet)],
  ] as const;
  return sections.flatMap(([title, parts], place) => {
    const lines = [...new Set(parts.map(({ why }) => why))].flatMap((why) => [
      ...parts
        .filter((part) => part.why === why)
        .map(({ where, what }) => `${where}: ${shortened(what.replace(/\s+/g, ' '), longest)}`),
      `  ${why}`,
    ]);
    return parts.length === 0
      ? []
      : [{ title: `${title} (${parts.length}):`, isLoud: place === 0, lines: lines.map(printable) }];
  });
}

export function summaryOf({ carried, leftBehind, changed }: Imported): string {
  return `${carried.length} carried, ${leftBehind.length} left behind, ${counted(changed.length, 'difference')}`;
}

/** The comments at the head of the spec. */
export function warningNotes(imported: Imported, from: string): Note[] {
  const sections = warningSections(imported, 2000).map(({ title, lines }) =>
    [title, ...lines.flatMap(hanging)].join('\n'),
  );
  return [`Imported from ${from}: ${summaryOf(imported)}.`, ...sections].map((text) => ({ path: [], text }));
}

/** A long line goes on below its own start. */
function hanging(line: string): string[] {
  const indent = line.startsWith(' ') ? '    ' : '  ';
  return commentLines([line.trim()], LINE_WIDTH - 10).map(
    (part, place) => (place > 0 && indent === '  ' ? '      ' : indent) + part,
  );
}
