/** A file that Spark cannot read is streamed through our own intake on this machine. */
import { isDiskFull } from '../../../common/errors';
import { counted } from '../../../common/words';
import { checkResult } from '../../../intake/file-checks';
import { usualExpansion } from '../../../intake/format';
import { type Intake, OutOfRoom } from '../../engine';
import type { Job, NotForSpark } from './job';
import type { RawBytes } from './raw-bytes';

/** The text that Lambda has the time and the disk for. docs/scale.md has the measurements. */
export const MOST_STREAMED_BYTES = 2 * 1024 ** 3;

export async function readByOwnIntake(
  { session, dataset, trace }: Job,
  raw: RawBytes,
  why: NotForSpark,
): Promise<Intake> {
  const read = (): Promise<Intake> => session.local.readRecords(raw.file, dataset, trace);
  // Beside a Spark on this machine, nothing limits the time.
  if (!session.host.isRemote) return read();

  const size = `${counted(raw.size, 'byte')}${raw.isUnpacked ? ' unpacked' : ''}`;
  const rejected = (excess: string): Intake => {
    const message = `Spark cannot read the file, because ${why.message}. With ${size} it is ${excess}. ${why.fix}, or send smaller files.`;
    return { checks: [checkResult('file.limits', dataset, 'fail', message)], files: [] };
  };
  const limit = MOST_STREAMED_BYTES / (raw.isUnpacked ? 1 : usualExpansion(raw.file.name, dataset.source));
  if (raw.size > limit) return rejected(`past the limit of ${counted(limit, 'byte')} for such a file`);
  try {
    return await read();
  } catch (error) {
    if (!(error instanceof OutOfRoom) && !isDiskFull(error)) throw error;
    return rejected('too much for the memory or the disk of Lambda');
  }
}
