import type { Intake } from '../../engine';
import type { Job } from './job';
import type { RawBytes } from './raw-bytes';

export function readByOwnIntake({ session, dataset, trace }: Job, raw: RawBytes): Promise<Intake> {
  return session.local.readRecords(raw.file, dataset, trace);
}
