// Answers of S3 that the emulator never gives.
import { S3Client, S3ServiceException } from '@aws-sdk/client-s3';
import { type S3Locations, S3Store } from '../../lib/lake/s3-store';
import { findUpload } from '../../lambda/support/uploads';

type Input = Record<string, string | undefined>;

/** A client whose every call is answered by `answer`, with an object or with the status of a failure. */
function clientAnswering(answer: (input: Input) => object | number): S3Client {
  const client = new S3Client();
  client.send = (async ({ input }: { input: Input }) => {
    const reply = answer(input);
    if (typeof reply !== 'number') return reply;
    throw new S3ServiceException({ name: `Status${reply}`, $fault: 'client', $metadata: { httpStatusCode: reply } });
  }) as S3Client['send'];
  return client;
}

describe('a conditional write', () => {
  const put = (...replies: (object | number)[]): Promise<boolean> => {
    const locations = { silver: { bucket: 'b', prefix: '' } } as S3Locations;
    return new S3Store(
      clientAnswering(() => replies.shift() ?? 500),
      locations,
    ).putIfAbsent('silver/key', 'body');
  };

  test('is tried again after a conflict, to learn who won', async () => {
    expect(await put(409, 409, {})).toBe(true);
    expect(await put(409, 412)).toBe(false);
  });

  test('does not take a refusal for a lost race', async () => {
    await expect(put(403)).rejects.toMatchObject({ name: 'Status403' });
  });
});

describe('finding an upload', () => {
  const second = new Date('2026-03-01T10:00:00Z');
  const detail = (key: string, versionId: string) => ({
    bucket: { name: 'raw' },
    object: { key, 'version-id': versionId },
  });

  test('ranks the versions of one second, across pages', async () => {
    const version = (VersionId: string, LastModified = second, Key = 'k') => ({ Key, VersionId, LastModified });
    const s3 = clientAnswering(({ Prefix, VersionId, VersionIdMarker }) => {
      if (Prefix === undefined) return { VersionId, LastModified: second, ContentLength: 1 };
      if (VersionIdMarker === 'c') return { Versions: [version('b'), version('a'), version('other', second, 'k2')] };
      const Versions = [version('next', new Date(second.getTime() + 1000)), version('c')];
      return { Versions, IsTruncated: true, NextKeyMarker: 'k', NextVersionIdMarker: 'c' };
    });
    const uploads = await Promise.all(['a', 'b', 'c'].map((id) => findUpload(s3, detail('k', id))));
    expect(uploads.map(({ arrivedAt }) => arrivedAt.slice(17))).toEqual(['00.000Z', '00.001Z', '00.002Z']);
  });

  test.each([400, 404])('falls back to the decoded key after a %i', async (status) => {
    const s3 = clientAnswering(({ Key }) => (Key === 'a+b%2B' ? status : { VersionId: 'v', LastModified: second }));
    expect(await findUpload(s3, detail('a+b%2B', 'v'))).toMatchObject({ key: 'a b+' });
  });

  test('does not take a refusal for a deleted object', async () => {
    await expect(
      findUpload(
        clientAnswering(() => 403),
        detail('k', 'v'),
      ),
    ).rejects.toMatchObject({ name: 'Status403' });
  });
});
