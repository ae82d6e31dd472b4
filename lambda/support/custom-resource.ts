import { setTimeout as sleep } from 'node:timers/promises';
import type { CloudFormationCustomResourceEvent } from 'aws-lambda';
import { messageOf } from '../../lib/common/errors';
import { shortened } from '../../lib/common/words';

const MAX_RESPONSE_BYTES = 4096;
const ATTEMPTS = 4;

/** Does `work`, and tells CloudFormation how it went. A failure's message becomes the reason that the deploy shows. */
export async function respond(event: CloudFormationCustomResourceEvent, work: () => Promise<void>): Promise<void> {
  let failure: string | undefined;
  try {
    await work();
  } catch (error) {
    console.error(error);
    failure = messageOf(error);
  }
  await put(event.ResponseURL, responseTo(event, failure));
}

function responseTo(event: CloudFormationCustomResourceEvent, failure: string | undefined): string {
  const { StackId, RequestId, LogicalResourceId } = event;
  // A new id would make CloudFormation replace the resource.
  const PhysicalResourceId = event.RequestType === 'Create' ? LogicalResourceId : event.PhysicalResourceId;
  const Status = failure === undefined ? 'SUCCESS' : 'FAILED';
  for (let length = MAX_RESPONSE_BYTES; ; length = Math.floor(length * 0.9)) {
    const Reason = failure === undefined ? undefined : shortened(failure, length);
    const body = JSON.stringify({ Status, Reason, PhysicalResourceId, StackId, RequestId, LogicalResourceId });
    if (Buffer.byteLength(body) <= MAX_RESPONSE_BYTES || length === 0) return body;
  }
}

async function put(url: string, body: string): Promise<void> {
  for (let attempt = 1; ; attempt++) {
    try {
      // The URL is signed for a request with no content type, and `fetch` would add one to a string.
      const response = await fetch(url, {
        method: 'PUT',
        body: Buffer.from(body),
        signal: AbortSignal.timeout(10_000),
      });
      if (response.ok) return;
      throw new Error(`CloudFormation's response URL answered ${response.status}.`);
    } catch (error) {
      if (attempt === ATTEMPTS) throw error;
      await sleep(250 * 2 ** attempt);
    }
  }
}
