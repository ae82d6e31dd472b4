/** InsuranceLake's `input_spec`: how its files are read. */
import type { SourceSpec } from '../../../spec/source';
import { isMap } from '../../draft/notes';
import { NotCarried } from '../not-carried';
import { Settings } from '../settings';
import type { Step } from './step';

type Reader = (settings: Settings, differs: (why: string) => void) => SourceSpec;

function delimited(usual?: string): Reader {
  return (settings) => {
    const [quote, escape] = [settings.text('quote_character', '"'), settings.text('escape_character', '"')];
    const delimiter = settings.has('delimiter') ? settings.text('delimiter') : usual;
    if (delimiter !== undefined && (delimiter.length === 0 || delimiter.length > 4))
      throw new NotCarried('A delimiter has one to four characters. Set "source" by hand.');
    return {
      ...(delimiter !== undefined && { delimiter }),
      ...(quote !== '"' && { quote }),
      ...(escape !== '"' && escape !== quote && { escape }),
      ...(!settings.flag('header', true) && { header: false }),
    };
  };
}

const workbook: Reader = (settings, differs) => {
  const [sheet = '0', ...others] = settings.has('sheet_names') ? settings.texts('sheet_names') : [];
  const [, row] = /^A(\d+)$/i.exec(settings.text('data_address', 'A1')) ?? [];
  const hasHeader = settings.flag('header', true);
  const isNamed = !/^\d+$/.test(sheet) && others.length === 0;
  if (!isNamed) differs('The spec names no sheet, so the one that has the columns is read. Set "sheet" if several do.');
  if (row === undefined || (!hasHeader && row !== '1'))
    differs('The whole sheet is read, not a range of it. Set "headerRow" or "footerRows" as needed.');
  if (settings.text('password', '') !== '')
    differs('Assay cannot open a workbook with a password. Have it sent without one.');
  return {
    ...(isNamed && { sheet }),
    ...(hasHeader ? row !== undefined && row !== '1' && { headerRow: Number(row) } : { header: false }),
  };
};

const READERS = new Map<string, Reader>([
  ['csv', delimited()],
  ['tsv', delimited('\t')],
  ['pipe', delimited('|')],
  ['excel', workbook],
  ['parquet', () => ({ format: 'parquet' })],
  [
    'json',
    (settings) => {
      // Assay tells JSON from JSON Lines by itself.
      settings.optional('multiline');
      return {};
    },
  ],
]);

const UNREAD: Readonly<Record<string, string>> = {
  fixed: "Assay does not read fixed-width files. Have them sent as CSV with the mapping's names.",
  xml: 'Assay does not read XML. Have it sent as JSON.',
  allow_schema_change:
    'A table changes only with its spec. "newColumns" says what becomes of a file with more columns.',
};

export function applyInputSpec(input: unknown, { table, ledger, origin }: Step): void {
  const entries = Object.entries(isMap(input) ? input : {});
  const formats = entries.map(([key]) => key).filter((key) => READERS.has(key) && key !== 'json');
  for (const [key, value] of entries) {
    const shown = isMap(value) && value.password ? { ...value, password: '…' } : value;
    const part = origin(`input_spec.${key}`, shown);
    ledger.attempt(part, () => {
      const read = READERS.get(key);
      if (key === 'table_description') table.options = { description: new Settings(input).text(key), ...table.options };
      else if (key === 'strict_schema_mapping') table.everyColumn = value ? {} : table.everyColumn;
      else if (!read)
        throw new NotCarried(Object.hasOwn(UNREAD, key) ? UNREAD[key] : 'Assay does not know this setting.');
      else if (formats.indexOf(key) > 0)
        throw new NotCarried(
          `A dataset is read in one way, and "${formats[0] ?? ''}" comes first. Set "source" by hand for another.`,
        );
      else {
        const settings = new Settings(value);
        const source = read(settings, (why) => {
          ledger.change(part, why);
        });
        table.options = { ...table.options, source: { ...table.options.source, ...source } };
        for (const other of settings.unread().filter((name) => name !== 'description'))
          ledger.leave(origin(`input_spec.${key}`, other), 'Assay does not know this setting.');
      }
    });
  }
}
