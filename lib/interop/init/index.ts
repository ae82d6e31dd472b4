import type { SpecDraft } from '../draft';
import type { ProfiledFiles } from '../profile';
import { draftDataset } from './draft-dataset';
import { type Key, findKey, referredKey } from './keys';
import { findReferences } from './references';
import { Sample } from './sample';

export interface DraftOptions {
  /** The lakehouse's name. */
  readonly name: string;
  readonly now: Date;
  readonly onProgress: (step: string) => void;
}

const HEAD = `Drafted by "assay init" from sample files. Each key and rule is a suggestion, with its evidence above it.
Where the evidence is weak, "mark" or "warn" lets failing rows through. Remove the action to keep them back.`;

/** A spec for the files, with the evidence for each key, reference and rule as a note. */
export async function draftSpec(files: ProfiledFiles, { name, now, onProgress }: DraftOptions): Promise<SpecDraft> {
  const samples: Sample[] = [];
  for (const profile of files.datasets) samples.push(await Sample.of(profile, files));
  const keys = new Map<Sample, Key | undefined>();
  for (const sample of samples) {
    onProgress(`${sample.name}: looking for a key`);
    keys.set(sample, await findKey(sample));
  }
  onProgress('looking for references');
  const found = await findReferences(samples, keys);
  for (const reference of found.references)
    keys.set(reference.parent, referredKey(reference, keys.get(reference.parent)));
  const drafts = [];
  for (const sample of samples) {
    onProgress(`${sample.name}: trying rules`);
    drafts.push({ name: sample.name, ...(await draftDataset(sample, { ...found, keys, now })) });
  }
  return {
    spec: { name, datasets: Object.fromEntries(drafts.map((draft) => [draft.name, draft.dataset])) },
    notes: [
      { path: [], text: HEAD },
      ...drafts.flatMap((draft) =>
        draft.notes.map(({ path, text }) => ({ path: ['datasets', draft.name, ...path], text })),
      ),
    ],
  };
}
