import { UsageError } from '../lib/common/errors';
import { datasetFor, receive } from '../lib/pipeline';
import type { Dataset, Model } from '../lib/spec/model';
import { s3 } from './support/clients';
import { type BatchState, type EventState, type UnmatchedState, step } from './support/step';
import { findUpload, isFolderMarker, objectVersionOf, rawFileOf } from './support/uploads';

/** Finds the object that an event is about, and claims it for its dataset. */
export const handler = step<EventState, EventState | UnmatchedState | BatchState>(async (pipeline, { detail }) => {
  const upload = await findUpload(s3, detail);
  if (isFolderMarker(upload)) return { detail };
  const match = matchOf(pipeline.model, upload.key);
  if ('unmatched' in match) return { detail, upload, ...match };
  const receipt = await receive(pipeline, {
    dataset: match.name,
    file: rawFileOf(s3, upload),
    objectVersion: objectVersionOf(upload),
    arrivedAt: upload.arrivedAt,
  });
  return { detail, upload, receipt };
});

function matchOf(model: Model, key: string): Dataset | { unmatched: string } {
  try {
    return datasetFor(model, key) ?? { unmatched: "No dataset's source.files matches its name." };
  } catch (error) {
    if (error instanceof UsageError) return { unmatched: error.message };
    throw error;
  }
}
