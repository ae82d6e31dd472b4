import { runSimulation } from '@cloud-copilot/iam-simulate';
import { ACCOUNT } from '../../../lib/emulator/offline';
import type { Need } from './needs';
import type { ResolvedTemplate } from './template';

interface Policy {
  readonly PolicyDocument: object;
}

/** One need of each sort: those that differ only in ids and numbers meet the same statements. */
export function distinct(needs: readonly Need[]): Need[] {
  const sortOf = (need: Need): string =>
    JSON.stringify(need).replace(
      /(?<=\/|part-|spark-)[0-9a-f-]{20,}|(?<=_)\d{4,}[\dm_]*|(?<=held-)\d+|(?<=\/|attempt-)\d+(?=\.json)/g,
      '#',
    );
  return [...new Map(needs.map((need) => [sortOf(need), need])).values()];
}

/** The needs that the template's own policies, on the role and on the resource, do not allow. */
export async function refused(template: ResolvedTemplate, needs: readonly Need[]): Promise<string[]> {
  const roles = template.all<{ Policies?: Policy[] }>('AWS::IAM::Role');
  const attached = ['AWS::IAM::Policy', 'AWS::IAM::ManagedPolicy'].flatMap((type) =>
    template.all<Policy & { Roles?: string[] }>(type).map(({ properties }) => properties),
  );
  const resourcePolicies = policiesOfResources(template);
  const refusals: string[] = [];
  for (const { role: principal, action, resource, context } of needs) {
    const role = roles.find(({ arn }) => arn === principal);
    const policies = [
      ...(role?.properties.Policies ?? []),
      ...attached.filter(({ Roles }) => role && Roles?.includes(role.id)),
    ];
    const result = await runSimulation(
      {
        request: {
          principal,
          action,
          resource: { resource, accountId: ACCOUNT },
          // On AWS the SDK speaks TLS, which the loopback does not.
          contextVariables: { 'aws:SecureTransport': 'true', 's3:TlsVersion': '1.3', ...context },
        },
        identityPolicies: policies.map(({ PolicyDocument: policy }, position) => ({ name: `p${position}`, policy })),
        resourcePolicy: resourcePolicies.get(
          resource.startsWith('arn:aws:s3:') ? resource.replace(/\/.*/s, '') : resource,
        ),
        serviceControlPolicies: [],
        resourceControlPolicies: [],
      },
      {},
    );
    const verdict = result.resultType === 'error' ? JSON.stringify(result.errors) : result.overallResult;
    if (verdict !== 'Allowed') refusals.push(`${verdict}: ${role?.logicalId ?? principal} ${action} ${resource}`);
  }
  return refusals;
}

function policiesOfResources(template: ResolvedTemplate): Map<string, object> {
  return new Map([
    ...template
      .all<Policy & { Bucket: string }>('AWS::S3::BucketPolicy')
      .map(({ properties }) => [`arn:aws:s3:::${properties.Bucket}`, properties.PolicyDocument] as const),
    ...template
      .all<Policy & { Topics: string[] }>('AWS::SNS::TopicPolicy')
      .flatMap(({ properties }) => properties.Topics.map((topic) => [topic, properties.PolicyDocument] as const)),
    ...template
      .all<{ KeyPolicy: object }>('AWS::KMS::Key')
      .map(({ arn, properties }) => [arn, properties.KeyPolicy] as const),
  ]);
}
