import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import { XlsxPackage } from './package';
import { SharedStrings } from './shared-strings';
import { readWorkbook, type Workbook } from './workbook';

export interface OpenWorkbook {
  readonly zip: XlsxPackage;
  readonly workbook: Workbook;
  readonly strings: SharedStrings;
}

export async function withWorkbook<Result>(
  path: string,
  scratchDir: string,
  read: (open: OpenWorkbook) => Promise<Result>,
): Promise<Result> {
  const zip = await XlsxPackage.open(path);
  const strings = new SharedStrings(join(scratchDir, randomUUID()));
  try {
    const workbook = await readWorkbook(zip);
    if (workbook.sharedStringsPart !== undefined) await strings.load(zip, workbook.sharedStringsPart);
    return await read({ zip, workbook, strings });
  } finally {
    strings.close();
    zip.close();
  }
}
