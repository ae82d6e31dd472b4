// The permissions of the Glue job's role.
import { RemovalPolicy, Stack } from 'aws-cdk-lib';
import * as glue from 'aws-cdk-lib/aws-glue';
import * as iam from 'aws-cdk-lib/aws-iam';
import * as kms from 'aws-cdk-lib/aws-kms';
import type { Construct } from 'constructs';
import { objectsIn } from './bucket-location';
import { allow, grantReadVersions, keysOf } from './folder-access';
import { LAYERS } from './handler-contract';
import type { LayerBuckets } from './layer-buckets';

/** Hadoop writes a file under a temporary name, copies it into place, and deletes the first. */
const WRITING = ['s3:PutObject', 's3:AbortMultipartUpload', 's3:DeleteObject'];

/** Spark reads raw files and tables, and writes in folders of its own. What it writes counts only once a step commits it. */
export function grantLakeToSpark(role: iam.IRole, buckets: LayerBuckets): void {
  const { folders, _scratch: scratch, encryptionKey } = buckets;
  const layers = LAYERS.map((layer) => folders[layer]);
  const written = layers.filter((folder) => folder !== folders.quality);
  const read = [...layers, scratch];
  grantReadVersions(role, buckets.raw, encryptionKey);
  allow(
    role,
    ['s3:ListBucket'],
    read.map(({ bucket }) => bucket.bucketArn),
  );
  allow(
    role,
    ['s3:GetObject'],
    read.map((folder) => objectsIn(folder)),
  );
  allow(role, WRITING, [objectsIn(scratch), ...written.map((folder) => objectsIn(folder, '*/spark-*'))]);
  // A wildcard matches slashes too.
  const logs = written.map((folder) => objectsIn(folder, '*/_delta_log/*'));
  role.addToPrincipalPolicy(new iam.PolicyStatement({ effect: iam.Effect.DENY, actions: WRITING, resources: logs }));
  allow(role, ['kms:Decrypt'], keysOf(read, encryptionKey));
  allow(role, ['kms:GenerateDataKey'], keysOf([...written, scratch], encryptionKey));
}

/**
 * Lets the role log, under a key of its own: CloudWatch Logs must be in the key's policy, which an imported key's cannot
 * be made to say. Files in S3 get their bucket's encryption.
 */
export function encryptedLogging(scope: Construct, name: string, role: iam.IRole): glue.CfnSecurityConfiguration {
  const { partition, region, account } = Stack.of(scope);
  // Glue makes the groups, and names them after the security configuration and the role.
  const groups = `arn:${partition}:logs:${region}:${account}:log-group:/aws-glue/jobs*`;
  const key = new kms.Key(scope, 'Key', {
    description: `Encrypts the logs of the Glue job ${name}.`,
    enableKeyRotation: true,
    // It protects no data of the lake's.
    removalPolicy: RemovalPolicy.DESTROY,
  });
  const uses = ['kms:Encrypt', 'kms:Decrypt', 'kms:ReEncrypt*', 'kms:GenerateDataKey*', 'kms:DescribeKey'];
  key.addToResourcePolicy(
    new iam.PolicyStatement({
      principals: [new iam.ServicePrincipal(`logs.${region}.amazonaws.com`)],
      actions: uses,
      resources: ['*'],
      conditions: { ArnLike: { 'kms:EncryptionContext:aws:logs:arn': groups } },
    }),
  );
  allow(role, ['kms:Encrypt', 'kms:Decrypt', 'kms:GenerateDataKey', 'kms:DescribeKey'], [key.keyArn]);
  allow(role, ['logs:CreateLogGroup', 'logs:AssociateKmsKey', 'logs:CreateLogStream', 'logs:PutLogEvents'], [groups]);
  allow(role, ['glue:GetSecurityConfiguration'], ['*']);
  return new glue.CfnSecurityConfiguration(scope, 'Security', {
    name: `${name}-logs`,
    encryptionConfiguration: {
      cloudWatchEncryption: { cloudWatchEncryptionMode: 'SSE-KMS', kmsKeyArn: key.keyArn },
      jobBookmarksEncryption: { jobBookmarksEncryptionMode: 'CSE-KMS', kmsKeyArn: key.keyArn },
      s3Encryptions: [{ s3EncryptionMode: 'DISABLED' }],
    },
  });
}
