import type { CloudFormationCustomResourceEvent } from 'aws-lambda';
import { createTables } from '../lib/pipeline';
import { respond } from './support/custom-resource';
import { withPipeline } from './support/pipeline';

/** Creates the tables during a deploy. Deleting the stack leaves them alone. */
export async function handler(event: CloudFormationCustomResourceEvent): Promise<void> {
  await respond(event, async () => {
    if (event.RequestType === 'Delete') return;
    // The steps still run the old spec, and go back to it if the deploy fails later. It must fit silver until then.
    await withPipeline(event.RequestId, (pipeline) => createTables(pipeline, ['silver', 'gold']));
  });
}
