import type { Dataset } from '../../spec/model';
import { GridRecords } from '../grid-records';
import type { Reading, RecordSink } from '../records';
import { textChunks } from '../text-file';
import { type CsvFile, thousandsWatchOf, unwrapping } from './open-csv';
import { CsvTokenizer } from './tokenizer';

/** Reads any CSV file record by record. A clean one is quicker to leave to the engine: see survey.ts. */
export async function readCsv(file: CsvFile, dataset: Dataset, sink: RecordSink): Promise<Reading> {
  const records = new GridRecords(file.layout, dataset, sink, thousandsWatchOf(file, dataset));
  const tokenizer = new CsvTokenizer(
    file.dialect,
    unwrapping((row) => {
      records.add(row);
    }),
  );
  for await (const chunk of textChunks(file.text)) tokenizer.write(chunk);
  tokenizer.end();
  return records.finish(file.description);
}
