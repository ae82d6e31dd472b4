import type { Call } from './moto';
import type { ResolvedTemplate } from './template';

interface Policy {
  readonly Roles: readonly string[];
  readonly PolicyDocument: {
    readonly Statement: readonly { Action: string | string[]; Resource: string | string[] }[];
  };
}

/** The S3 calls of the functions that their roles would not allow. The emulator itself enforces nothing. */
export function refusedCalls(calls: readonly Call[], template: ResolvedTemplate): string[] {
  const policies = template.all<Policy>('AWS::IAM::Policy').map(([, policy]) => policy);
  const refused = calls.flatMap((call) => {
    const statements = policies
      .filter(({ Roles }) => Roles.includes(call.caller ?? ''))
      .flatMap(({ PolicyDocument }) => PolicyDocument.Statement);
    if (call.service !== 's3' || call.caller === process.env.AWS_ACCESS_KEY_ID) return [];
    const { action, resource } = permissionFor(call);
    const allowed = statements.some(({ Action, Resource }) => covers(Action, action) && covers(Resource, resource));
    const deniedByBucket = action === 's3:PutObject' && /\/_delta_log\/.*\.json$/.test(resource) && !call.conditional;
    return allowed && !deniedByBucket ? [] : [`${call.caller} ${action} ${resource}`];
  });
  return [...new Set(refused)];
}

function covers(patterns: string | readonly string[], value: string): boolean {
  const asRegExp = (pattern: string): RegExp =>
    new RegExp(`^${pattern.replaceAll('.', '\\.').replaceAll('*', '.*')}$`, 's');
  return [patterns].flat().some((pattern) => asRegExp(pattern).test(value));
}

function permissionFor({ method, url }: Call): { action: string; resource: string } {
  const { pathname, searchParams } = new URL(url, 'http://127.0.0.1');
  const resource = `arn:aws:s3:::${decodeURIComponent(pathname).slice(1).replace(/\/$/, '')}`;
  const permission = (name: string) => ({ action: `s3:${name}`, resource });
  if (searchParams.has('versions')) return permission('ListBucketVersions');
  if (searchParams.has('list-type')) return permission('ListBucket');
  if (method === 'PUT' || method === 'POST') return permission('PutObject');
  if (method === 'DELETE') return permission(searchParams.has('uploadId') ? 'AbortMultipartUpload' : 'DeleteObject');
  return permission(searchParams.has('versionId') ? 'GetObjectVersion' : 'GetObject');
}
