import { UsageError } from '../common/errors';
import { counted, printable, shortened } from '../common/words';

/** One mistake in a spec. */
export interface SpecProblem {
  /** Where it is, such as `datasets.orders.columns.id.type`. */
  readonly path: string;
  /** What was found there. Absent when the mistake is that nothing was. */
  readonly value?: unknown;
  /** What is wrong. */
  readonly message: string;
  /** What to do about it. */
  readonly fix: string;
}

/** A spec is not valid. The message lists every problem. */
export class SpecError extends UsageError {
  override readonly name: string = 'SpecError';

  constructor(
    /** Every problem that was found. */
    readonly problems: readonly SpecProblem[],
    subject = 'The spec',
  ) {
    super([`${subject} has ${counted(problems.length, 'problem')}:`, ...problems.map(describe)].join('\n\n'));
  }
}

function describe({ path, value, message, fix }: SpecProblem): string {
  const found = value === undefined ? '' : `: ${shortened(valueText(value), 100)}`;
  return [`  ${path || '(top level)'}${found}`, `    ${message}`, `    ${fix}`].map(printable).join('\n');
}

function valueText(value: unknown): string {
  return typeof value === 'number' ? String(value) : JSON.stringify(value);
}

/** A position in the spec, at which problems are reported. */
export class Place {
  constructor(
    readonly problems: SpecProblem[] = [],
    readonly path = '',
  ) {}

  at(...steps: readonly (string | number)[]): Place {
    const path = steps.reduce<string>((parent, step) => {
      if (typeof step === 'number') return `${parent}[${step}]`;
      if (!/^[\w$-]+$/.test(step)) return `${parent}[${JSON.stringify(step)}]`;
      return parent ? `${parent}.${step}` : step;
    }, this.path);
    return new Place(this.problems, path);
  }

  report(value: unknown, message: string, fix: string): void {
    this.problems.push({ path: this.path, ...(value === undefined ? {} : { value }), message, fix });
  }

  /** Whether a problem was reported here or below. */
  get hasProblems(): boolean {
    return this.problems.some(
      ({ path }) => path.startsWith(this.path) && /^([.[]|$)/.test(path.slice(this.path.length)),
    );
  }
}
