import { S3Client } from '@aws-sdk/client-s3';

/** Without timeouts, a stalled connection would hold a function until Lambda ends it. */
export const CLIENT_SETTINGS = {
  maxAttempts: 5,
  requestHandler: { connectionTimeout: 10_000, socketTimeout: 60_000 },
};

export const s3 = new S3Client(CLIENT_SETTINGS);
