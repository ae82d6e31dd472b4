/** What a contract's servers say about its files and its SQL. */
import { UsageError } from '../../common/errors';
import { listed, quoted, suggestion } from '../../common/words';
import { sameName } from '../../spec/names';
import { type Data, type Part, compact } from './part';
import type { Setting } from './tables';

export interface Server {
  readonly type: string;
  readonly source: Data;
  readonly isJson: boolean;
  readonly dialect: Setting['dialect'];
}

const LIKE_SPARK = /^(databricks|hive|impala|bigquery|mysql)$/;
const FORMATS = ['csv', 'tsv', 'json', 'jsonl', 'parquet', 'xlsx'];

/** The server of the environment, or else the first that has files, or else the first. */
export function readServer(contract: Part, environment: string | undefined): Server {
  const servers = contract.children('servers');
  const part =
    environment === undefined
      ? (servers.find(({ data }) => FORMATS.includes(formatOf(data.format))) ?? servers[0])
      : serverOf(servers, environment);
  for (const server of servers) {
    server.skip();
    const why =
      server === part && 'format' in server.data
        ? 'Only its format and delimiter are used. Assay reads the files that it is given, and connects to no server.'
        : 'Assay reads the files that it is given, and connects to no server.';
    // The rest of a server is an address, which may hold a password.
    const what = [server.text('server'), server.text('type')].filter(Boolean).join(', ');
    contract.losses.leftBehind.push({ where: server.where, what, why });
  }
  const source = part ? readSource(part) : {};
  const type = part?.text('type')?.toLowerCase() ?? '';
  const dialect = type === 'snowflake' ? type : LIKE_SPARK.test(type) ? 'spark' : 'ansi';
  return { type, source, isJson: /^json/.test(String(source.format)), dialect };
}

function serverOf(servers: readonly Part[], environment: string): Part {
  const namesOf = (server: Part): string[] => ['environment', 'server'].flatMap((key) => server.text(key) ?? []);
  const found = servers.find((server) => namesOf(server).includes(environment));
  if (found) return found;
  const names = [...new Set(servers.flatMap(namesOf))];
  const fix = names.length > 0 ? suggestion(environment, names) : 'Leave out --environment.';
  throw new UsageError(`The contract has no server for the environment ${quoted(environment)}. ${fix}`);
}

function formatOf(given: unknown): string {
  const name = typeof given === 'string' ? given.toLowerCase() : '';
  return name === 'ndjson' ? 'jsonl' : name === 'excel' ? 'xlsx' : name;
}

function readSource(server: Part): Data {
  const [format, delimiter] = [formatOf(server.text('format')), server.text('delimiter')];
  if (format !== '' && !FORMATS.includes(format)) {
    server.leave('format', `Assay reads ${listed(FORMATS)}. Each file's extension decides instead.`);
    return {};
  }
  // For JSON, the standard's delimiter is that between records.
  if (delimiter === 'new_line') return { format: format === '' || format === 'json' ? 'jsonl' : format };
  if (delimiter === 'array' || format.startsWith('json')) return { format: format || 'json' };
  return compact({ format: format || undefined, delimiter: delimiter === '\\t' ? '\t' : delimiter });
}

/** A glob for the files that start with one of `own`, but not with a longer name of another object. A space is any sign. */
export function filesGlob(own: readonly string[], others: readonly string[]): string {
  const escaped = (text: string): string => text.replace(/[ /\\*[\]{}()!+@|,]/g, '?');
  const startsWith = (name: string, start: string): boolean =>
    name.length > start.length &&
    escaped(start)
      .split('')
      .every((letter, n) => letter === '?' || sameName(letter, name.charAt(n)));
  const stems = [...new Set(own)].filter((name) => !own.some((other) => startsWith(name, other)));
  const globs = stems.map((stem) => {
    const longer = [...new Set(others.filter((name) => startsWith(name, stem)))];
    const rests = longer.map((name) => `${escaped(name.slice(stem.length))}*`);
    return escaped(stem) + (rests.length > 0 ? `!(${rests.join('|')})` : '*');
  });
  return globs.length > 1 ? `{${globs.join(',')}}` : globs.join('');
}
