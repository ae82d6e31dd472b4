import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import type { CloudFormationCustomResourceEvent } from 'aws-lambda';
import { respond } from '../../lambda/support/custom-resource';

/** What reaches a response URL that fails its first `failures` requests. */
async function responsesTo(work: () => Promise<void>, failures = 0): Promise<{ body: string; type?: string }[]> {
  const received: { body: string; type?: string }[] = [];
  const server = createServer(async (request, response) => {
    received.push({ body: await text(request), type: request.headers['content-type'] });
    response.writeHead(received.length > failures ? 200 : 503).end();
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const ResponseURL = `http://127.0.0.1:${(server.address() as AddressInfo).port}/`;
  const event = { RequestType: 'Update', RequestId: 'r', PhysicalResourceId: 'kept', ResponseURL };
  await respond(event as CloudFormationCustomResourceEvent, work).finally(() => server.close().closeAllConnections());
  return received;
}

test('the answer keeps the physical id, has no content type, and is sent until it is taken', async () => {
  const responses = await responsesTo(() => Promise.resolve(), 1);
  expect(responses).toHaveLength(2);
  expect(responses[1]?.type).toBeUndefined();
  expect(JSON.parse(responses[1]?.body ?? '')).toEqual({
    Status: 'SUCCESS',
    RequestId: 'r',
    PhysicalResourceId: 'kept',
  });
});

test("a long failure is cut to CloudFormation's limit", async () => {
  jest.spyOn(console, 'error').mockImplementation(() => undefined);
  const [{ body } = { body: '' }] = await responsesTo(() => Promise.reject(new Error(`Why: ${'é"\n'.repeat(5000)}`)));
  expect(Buffer.byteLength(body)).toBeLessThanOrEqual(4096);
  expect(JSON.parse(body)).toMatchObject({ Status: 'FAILED', Reason: expect.stringMatching(/^Why: é/) });
});
