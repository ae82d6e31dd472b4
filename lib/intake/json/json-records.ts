import { counted, formatCount, quoted } from '../../common/words';
import { type TypedSpelling, typedSpelling } from '../../plan/casts/typed-text';
import { type Column, type Dataset, sourceColumns } from '../../spec/model';
import { requireColumns, uniqueNames } from '../column-names';
import { withoutContent } from '../conceal';
import { childPath, FieldTree } from '../field-tree';
import { Refusal } from '../file-checks';
import { LIMITS, nestedTooDeeply, tooManyColumns, tooManyValues } from '../limits';
import { extraObject, jsonText, type Reading, type RecordSink } from '../records';
import { cutShort } from '../text-file';
import { ThousandsWatch } from '../thousands';
import { type JsonNode, parseJson } from './parse';

type Container = Extract<JsonNode, { keys: string[] }>;

/** What has been found of one record. */
interface Gathered {
  readonly values: (string | null | undefined)[];
  readonly extras: [string, string][];
  twice?: string;
}

/** Turns the texts of JSON records into records. A column is present if any record has it. */
export class JsonRecords {
  private records = 0;
  private objects = 0;
  private firstFault?: string;
  private arrayOfObjects?: string;
  private readonly columns: readonly Column[];
  private readonly spellings: readonly TypedSpelling[];
  private readonly tree: FieldTree;
  private readonly present: boolean[] = [];
  private readonly undeclared = new Set<string>();

  constructor(
    private readonly dataset: Dataset,
    private readonly sink: RecordSink,
    private readonly thousands = new ThousandsWatch(dataset),
  ) {
    this.columns = sourceColumns(dataset);
    this.spellings = this.columns.map((column) => typedSpelling(column, dataset.source));
    this.tree = FieldTree.of(this.columns);
  }

  /** `unterminated` marks a last line with no line end. */
  add(text: string, line: number, unterminated = false): void {
    this.records++;
    const parsed = parseJson(text);
    const subject = (): string => `The record on line ${formatCount(line)}`;
    const malformed = (why: string): void => {
      this.firstFault ??= `${subject()} ${why}`;
      this.sink.malformed(withoutContent(`${subject()} ${why}`, this.dataset), text);
    };
    if ('fault' in parsed) {
      if (parsed.fault === 'nesting') throw nestedTooDeeply(subject());
      if (parsed.fault === 'size') throw tooManyValues(subject());
      if (parsed.fault === 'unfinished' && unterminated) throw cutShort(`line ${formatCount(line)} ${parsed.detail}`);
      malformed(`is not valid JSON: it ${parsed.detail}.`);
      return;
    }
    const { node } = parsed;
    if (node === null || typeof node === 'string' || node.kind !== 'object') {
      malformed('is not a JSON object.');
      return;
    }
    if (++this.objects === 1) this.arrayOfObjects = pathToObjects(node, '');
    const found: Gathered = { values: [], extras: [] };
    this.gather(node, [this.tree], '', found);
    if (found.twice !== undefined) {
      malformed(`has the field ${quoted(found.twice)} twice.`);
      return;
    }
    const unique = found.extras.length > 1 ? uniqueNames() : String;
    this.sink.record(
      this.columns.map((_, place) => found.values[place] ?? null),
      extraObject(found.extras.map(([name, json]) => [unique(name), json])),
    );
  }

  /** Counts the records up to the `last` as objects that an engine reads, and that have no field not seen here. */
  passTo(last: number): void {
    this.objects += last - this.records;
    this.records = last;
  }

  finish(format: string): Reading {
    if (this.records > 0 && this.objects === 0) {
      const fix = 'Each record must be an object with named fields. If the file is CSV, set source.format.';
      throw new Refusal('file.format', `The file has no JSON object. ${this.firstFault ?? ''} ${fix}`);
    }
    const absent = this.objects > 0 ? this.columns.filter((_, place) => !this.present[place]) : [];
    const undeclared = [...this.undeclared];
    const isEnvelope = this.objects === 1 && this.arrayOfObjects !== undefined && !this.dataset.source.recordsPath;
    const advice = isEnvelope
      ? [`If the records are within it, set source.recordsPath: ${quoted(this.arrayOfObjects ?? '')}.`]
      : [];
    requireColumns(this.objects === 1 ? 'The one record' : 'Every record', absent, undeclared, advice);
    if (absent.length > 0 && absent.length === this.columns.length) {
      const fix = advice[0] ?? 'Set from on each column.';
      throw new Refusal('file.header', `No record has any of the declared columns. ${fix}`);
    }
    this.thousands.finish();
    const summary = `The fields of ${counted(this.objects, 'record')} were found by name.`;
    return { format, columns: { summary, absent, undeclared }, records: this.records, skipped: [] };
  }

  /** `path` is nothing within a field that a column holds whole, where nothing is undeclared. */
  private gather(container: Container, trees: readonly FieldTree[], path: string | undefined, found: Gathered): void {
    container.values.forEach((value, position) => {
      const step = container.keys[position] ?? position;
      const branches = trees.length === 1 ? (trees[0]?.find(step) ?? []) : trees.flatMap((tree) => tree.find(step));
      let [isHeld, goesDeeper] = [false, false];
      for (const branch of branches) {
        goesDeeper ||= branch.branches.size > 0;
        for (const place of branch.columns) {
          if (found.values[place] !== undefined) found.twice = String(step);
          if (typeof value === 'string') this.thousands.see(place, value, this.records);
          found.values[place] = this.textOf(value, place);
          this.present[place] = isHeld = true;
        }
      }
      if (isHeld && !goesDeeper) return;
      const here = isHeld || path === undefined ? undefined : childPath(path, step);
      const isContainer = value !== null && typeof value === 'object' && 'keys' in value;
      if (goesDeeper && (value === null || (isContainer && value.values.length === 0))) {
        for (const place of branches.flatMap((branch) => branch.allColumns())) this.present[place] = true;
      } else if (goesDeeper && isContainer) {
        this.gather(value, branches, here, found);
      } else if (here !== undefined) {
        // The further items of a list are kept, but a longer list is no change of schema.
        if (typeof step === 'string') this.noteUndeclared(here);
        if (value !== null) found.extras.push([here, typeof value === 'string' ? jsonText(value) : value.text]);
      }
    });
  }

  private noteUndeclared(path: string): void {
    this.undeclared.add(path.length > 1000 ? Array.from(path.slice(0, 1000)).slice(0, 500).join('') : path);
    if (this.undeclared.size + this.columns.length > LIMITS.columns) throw tooManyColumns('The file');
  }

  private textOf(value: JsonNode, place: number): string | null {
    if (value === null || typeof value === 'string') return value;
    const spelling = this.spellings[place];
    if (spelling && value.kind === 'boolean') return value.text === 'true' ? spelling.true : spelling.false;
    return spelling?.decimalMark === ',' && value.kind === 'number' ? value.text.replace('.', ',') : value.text;
  }
}

/** The path of the first array of objects, to suggest as `recordsPath`. */
function pathToObjects(node: JsonNode | undefined, path: string): string | undefined {
  if (!node || typeof node === 'string' || !('keys' in node)) return undefined;
  if (node.kind === 'array') return /^\[\s*[{\]]/.test(node.text) ? path : undefined;
  for (const [position, key] of node.keys.entries()) {
    const found = pathToObjects(node.values[position], childPath(path, key));
    if (found !== undefined) return found;
  }
  return undefined;
}
