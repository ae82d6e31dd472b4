const LONGEST = { lakehouse: 64, table: 100, column: 128, rule: 100 };

export type NameKind = keyof typeof LONGEST;

/** A name that a spec accepts. One that is valid already, and needs no quotes in SQL or TypeScript, stays as it is. */
export function safeName(kind: NameKind, wanted: string): string {
  const allowed = kind === 'lakehouse' ? /^[A-Za-z][\w-]*$/ : /^[A-Za-z]\w*$/;
  if (allowed.test(wanted)) return wanted.slice(0, LONGEST[kind]);
  const plain = wanted
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .replace(/\W+/g, '_')
    .replace(/^_+|_+$/g, '');
  if (plain === '') return kind;
  return (/^[A-Za-z]/.test(plain) ? plain : `${kind}_${plain}`).slice(0, LONGEST[kind]);
}

/** Hands out safe names that differ by more than letter case. */
export class Names {
  private readonly taken: Set<string>;

  constructor(
    private readonly kind: NameKind,
    taken: readonly string[] = [],
  ) {
    this.taken = new Set(taken.map((name) => name.toLowerCase()));
  }

  /** The safe form of `wanted`, with `_2`, `_3` and so on when that is taken. */
  take(wanted: string): string {
    const stem = safeName(this.kind, wanted);
    let name = stem;
    for (let count = 2; this.taken.has(name.toLowerCase()); count++)
      name = `${stem.slice(0, LONGEST[this.kind] - `_${count}`.length)}_${count}`;
    this.taken.add(name.toLowerCase());
    return name;
  }
}
