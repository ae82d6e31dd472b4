import { limitsOf } from '../../../rules/bounds';
import type { RowCheck } from '../../../spec/checks';
import type { Column } from '../../../spec/model';
import { type Setting, isOrdered } from '../setting';
import { OrderedValues } from './ordered-values';
import { textsMatching } from './patterns';
import { FORMAT_TEXTS, type Texts, plausibleTexts } from './plausible';
import { Random } from './random';
import { type Spelling, spellingOf } from './spelling';
import { type Test, boundsOf, testOf } from './tests';

/** What is asked of a column's values together. */
export interface Traits {
  /** The values follow the rows' order, which also keeps them apart. */
  readonly sequence?: 'up' | 'down';
  /** Checks that are met where they can be: what table rules and children ask. */
  readonly wishes: readonly RowCheck[];
}

/** A value for the row at `index`. The higher the attempt, the wider the choice. */
export type Candidates = (random: Random, index: number, attempt: number) => string;

const ATTEMPTS = 200;
/** How many candidates show whether a source of texts suits the checks. */
const SAMPLES = 24;

/** Draws the values of one column that pass some checks. */
export class Drawer {
  readonly ordered?: OrderedValues;
  readonly spelling: Spelling;
  /** Whether it has ever given a value that does not fit. */
  hasMissed = false;
  private readonly tests: readonly Test[];
  private readonly candidates: Candidates;
  private isHopeless = false;

  constructor(
    readonly column: Column,
    readonly checks: readonly RowCheck[],
    private readonly traits: Traits,
    private readonly setting: Setting,
  ) {
    this.spelling = spellingOf(column, setting.dataset);
    this.tests = checks.flatMap((check) =>
      /^(required|type)$/.test(check.kind) ? [] : (testOf(check, setting) ?? []),
    );
    if (isOrdered(column)) this.ordered = new OrderedValues(column, checks, traits, setting);
    this.candidates = this.fromList() ?? this.ordered?.candidates ?? this.texts();
    const random = new Random();
    this.isHopeless = ![0, 1, 2, 3].some((index) => this.fits(this.draw(random, index)));
  }

  fits(value: string): boolean {
    for (const test of this.tests) if (!test(value)) return false;
    return this.spelling.canHold(value);
  }

  /** A value that fits, unless none is found. */
  draw(random: Random, index: number, firstAttempt = 0): string {
    const { snap } = this.spelling;
    const last = firstAttempt + (this.isHopeless ? 0 : ATTEMPTS);
    for (let attempt = firstAttempt; ; attempt++) {
      const drawn = this.candidates(random, index, attempt);
      const snapped = snap?.(drawn);
      if (snapped !== undefined && this.fits(snapped)) return snapped;
      if (this.fits(drawn)) return drawn;
      if (attempt < last) continue;
      this.hasMissed = true;
      return drawn;
    }
  }

  /** The same column under further checks. */
  narrowed(checks: readonly RowCheck[]): Drawer {
    return new Drawer(this.column, [...checks, ...this.checks], this.traits, this.setting);
  }

  /** The first rows have each value once, so that a rule that wants them all is met. */
  private fromList(): Candidates | undefined {
    const lists = [...this.traits.wishes, ...this.checks].flatMap((check) => {
      const { atLeast, atMost } = boundsOf(check, this.setting) ?? {};
      if (check.kind === 'oneOf') return [check.values];
      return atLeast !== undefined && atLeast === atMost ? [[atLeast]] : [];
    });
    if (this.column.type === 'boolean') lists.push(['true', 'false']);
    const values =
      lists.map((list) => list.filter((value) => this.fits(value))).find((list) => list.length > 0) ??
      (this.column.type === 'boolean' ? ['true'] : undefined);
    return values && ((random, index, attempt) => (attempt === 0 ? values[index] : undefined) ?? random.pick(values));
  }

  /** The most plausible source of which a good share passes. */
  private texts(): Candidates {
    const { column, traits, setting } = this;
    const all = [...this.checks, ...traits.wishes];
    const lengths = all.flatMap((check) => (check.kind === 'length' ? limitsOf(check.bounds) : []));
    const longest = Math.max(0, ...lengths.filter(({ holds }) => holds(1)).map(({ limit }) => limit + 1));
    const named =
      (texts: Texts): Candidates =>
      (random, index, attempt) => {
        if (attempt > 3) return texts(random, random.between(1, 10 * setting.rows + attempt), index);
        return texts(random, traits.sequence && index + 1, index);
      };
    const matching = (pattern: string): Candidates => {
      const source = textsMatching(pattern);
      return (random, _index, attempt) => {
        if (longest > 0 && attempt % 2 === 1) return source(random, Math.max(0, longest - random.below(12)), true);
        return source(random, attempt < 2 ? 8 : random.below(12 + longest));
      };
    };
    const asked = all.flatMap((check): Candidates[] => {
      if (check.kind === 'format') return [named(FORMAT_TEXTS[check.format])];
      if (check.kind === 'parsesAs') return [this.spelt({ ...check.as, name: column.name })];
      return check.kind === 'matches' ? [matching(check.pattern)] : [];
    });
    const plausible = named(plausibleTexts(column, setting.dataset.name));
    const letters = matching(/\b(id|code|key)\b/i.test(column.name.replaceAll('_', ' ')) ? '[A-Z]+' : '[A-Z][a-z]*');
    const padded: Candidates = (random, index, attempt) => plausible(random, index, attempt).padStart(longest - 1, 'x');
    // What only the engine can test is not left to chance.
    const isTestable = all.every((check) => testOf(check, setting));
    const sources = isTestable ? [plausible, ...asked, letters, padded] : [...asked, plausible, letters];
    const wished = traits.wishes.flatMap((check) => testOf(check, setting) ?? []);
    const scores = sources.map((source) => {
      const random = new Random();
      const samples = Array.from({ length: SAMPLES }, (_, n) => source(random, n, n % 4));
      const fitting = samples.filter((text) => this.fits(text));
      return fitting.filter((text) => wished.every((test) => test(text))).length + fitting.length / 100;
    });
    const good = scores.findIndex((score) => score >= SAMPLES / 2);
    const best = Math.max(...scores);
    const chosen = sources[good >= 0 ? good : best > 0 ? scores.indexOf(best) : Number(isTestable)] ?? plausible;
    // A source can run out of values that differ, or that pass.
    return (random, index, attempt) => (attempt < 8 ? chosen : random.pick(sources))(random, index, attempt);
  }

  private spelt(as: Column): Candidates {
    const drawer = new Drawer(as, [], { ...this.traits, wishes: [] }, this.setting);
    return (random, index, attempt) => drawer.spelling.text(drawer.draw(random, index, attempt));
  }
}
