// What IAM is asked for each call. The emulators enforce nothing, so the needs that a call only implies are added here.
import { ACCOUNT, REGION } from '../../../lib/emulator/offline';
import type { Execution } from './executions';
import type { Call } from './proxy';
import type { ResolvedTemplate } from './template';

export interface Need {
  readonly role: string;
  readonly action: string;
  readonly resource: string;
  readonly context?: Readonly<Record<string, string>>;
}

type Permission = Omit<Need, 'role'>;

const arn = (service: string, resource: string): string => `arn:aws:${service}:${REGION}:${ACCOUNT}:${resource}`;

/** The needs of the calls that the template's functions and Glue jobs made. */
export function needsOfFunctions(template: ResolvedTemplate, calls: readonly Call[]): Need[] {
  const callers = ['AWS::Lambda::Function', 'AWS::Glue::Job'].flatMap((type) => template.all<{ Role: string }>(type));
  const roles = new Map(callers.map(({ id, properties }) => [id, properties.Role]));
  return calls.flatMap((call) => {
    const role = roles.get(call.caller);
    return role === undefined ? [] : permissionsFor(call, template).map((permission) => ({ role, ...permission }));
  });
}

/** The needs of the tasks that the template's state machines ran. moto signs all alike, so the histories tell. */
export function needsOfStateMachines(template: ResolvedTemplate, executions: readonly Execution[]): Need[] {
  return template.all<{ RoleArn: string }>('AWS::StepFunctions::StateMachine').flatMap(({ arn: own, properties }) =>
    executions
      .filter(({ stateMachineArn }) => stateMachineArn === own)
      .flatMap(({ history }) => history)
      .flatMap(({ taskScheduledEventDetails: task, lambdaFunctionScheduledEventDetails: direct }): Permission[] => {
        if (direct) return [{ action: 'lambda:InvokeFunction', resource: direct.resource ?? '' }];
        if (!task) return [];
        const service = task.resourceType?.replace('aws-sdk:', '') ?? '';
        const action = task.resource?.replace(/\..*/, '').replace(/^./, (first) => first.toUpperCase()) ?? '';
        return permissionsOf(`${service}:${action}`, JSON.parse(task.parameters ?? '{}'), template);
      })
      .map((permission) => ({ role: properties.RoleArn, ...permission })),
  );
}

/** What each rule needs to start its state machines. */
export function needsOfRules(template: ResolvedTemplate): Need[] {
  return template
    .all<{ Targets?: { Arn: string; RoleArn?: string }[] }>('AWS::Events::Rule')
    .flatMap(({ properties }) => properties.Targets ?? [])
    .filter(({ Arn }) => Arn.includes(':stateMachine:'))
    .map(({ Arn, RoleArn = '' }) => ({ role: RoleArn, action: 'states:StartExecution', resource: Arn }));
}

function permissionsFor(call: Call, template: ResolvedTemplate): Permission[] {
  const { service, action, body } = call;
  if (service === 's3') return s3Permissions(call).flatMap((permission) => withKeyOfBucket(permission, template));
  const input = body.startsWith('{') ? JSON.parse(body) : Object.fromEntries(new URLSearchParams(body));
  return permissionsOf(`${service}:${action}`, input, template);
}

interface Input {
  readonly FunctionName: string;
  readonly JobName: string;
  readonly TopicArn: string;
  readonly Entries: readonly { readonly EventBusName?: string; readonly Source: string }[];
  readonly RulesetNames: readonly string[];
  readonly Role: string;
  readonly ResultId: string;
  readonly stateMachineArn: string;
  readonly executionArn: string;
}

function permissionsOf(action: string, input: Input, template: ResolvedTemplate): Permission[] {
  switch (action) {
    case 'lambda:Invoke':
      return [{ action: 'lambda:InvokeFunction', resource: input.FunctionName }];
    case 'states:StartExecution':
    case 'states:ListExecutions':
      return [{ action, resource: input.stateMachineArn }];
    case 'states:DescribeExecution':
      return [{ action, resource: input.executionArn }];
    case 'sns:Publish': {
      const topics = template.all<{ KmsMasterKeyId?: string }>('AWS::SNS::Topic');
      const key = topics.find((topic) => topic.arn === input.TopicArn)?.properties.KmsMasterKeyId;
      const context = { 'kms:ViaService': `sns.${REGION}.amazonaws.com` };
      const onKey = ['kms:GenerateDataKey', 'kms:Decrypt'].map((use) => ({
        action: use,
        resource: key ?? '',
        context,
      }));
      return [{ action, resource: input.TopicArn }, ...(key === undefined ? [] : onKey)];
    }
    case 'events:PutEvents':
      return input.Entries.map(({ EventBusName: bus = 'default', Source }) => ({
        action,
        resource: bus.startsWith('arn:') ? bus : arn('events', `event-bus/${bus}`),
        context: { 'events:source': Source },
      }));
    case 'glue:StartJobRun':
      // Step Functions asks for these too, to follow the run and to stop it.
      return [action, 'glue:GetJobRun', 'glue:GetJobRuns', 'glue:BatchStopJobRun'].map((each) => ({
        action: each,
        resource: arn('glue', `job/${input.JobName}`),
      }));
    case 'glue:StartDataQualityRulesetEvaluationRun':
      return [
        ...input.RulesetNames.map((name) => ({ action, resource: arn('glue', `dataQualityRuleset/${name}`) })),
        { action: 'iam:PassRole', resource: input.Role, context: { 'iam:PassedToService': 'glue.amazonaws.com' } },
      ];
    case 'glue:GetDataQualityRulesetEvaluationRun':
      // Glue's guide asks for this on every ruleset, so a grant on ours alone must not pass.
      return [{ action, resource: arn('glue', 'dataQualityRuleset/any') }];
    case 'glue:GetDataQualityResult':
      // The scripted Glue starts the id of a result with the name of its ruleset.
      return [{ action, resource: arn('glue', `dataQualityRuleset/${input.ResultId.split('/')[0]}`) }];
    default:
      throw new Error(`Say in needs.ts what IAM is asked for ${action}.`);
  }
}

/** A delete of many objects is judged for each, and a copy reads its source. */
function s3Permissions(call: Call): Permission[] {
  const deleted = [...call.body.matchAll(/<Key>(.*?)<\/Key>/g)].map(
    ([, key]) => `/${call.url.split(/[/?]/)[1]}/${key}`,
  );
  if (deleted.length > 0) return deleted.map((url) => s3Permission({ ...call, method: 'DELETE', url }));
  const source = call.headers['x-amz-copy-source']?.toString().replace(/^\/?/, '/');
  return [s3Permission(call), ...(source ? [s3Permission({ ...call, method: 'GET', url: source })] : [])];
}

function s3Permission({ method, url, headers }: Call): Permission {
  const { pathname, searchParams: query } = new URL(url, 'http://127.0.0.1');
  const [, bucket, ...key] = decodeURIComponent(pathname).split('/');
  const isOnBucket = key.join('') === '';
  const resource = `arn:aws:s3:::${isOnBucket ? bucket : [bucket, ...key].join('/')}`;
  const permission = (name: string, context = {}): Permission => ({ action: `s3:${name}`, resource, context });
  if (isOnBucket && !query.has('versions') && !query.has('list-type')) {
    throw new Error(`Say in needs.ts what IAM is asked for ${method} ${url}.`);
  }
  if (isOnBucket) {
    return permission(query.has('versions') ? 'ListBucketVersions' : 'ListBucket', {
      's3:prefix': query.get('prefix') ?? '',
    });
  }
  if (method === 'PUT' || method === 'POST') {
    return permission('PutObject', {
      's3:ObjectCreationOperation': String(!query.has('uploads') && !query.has('partNumber')),
      ...(headers['if-none-match'] && { 's3:if-none-match': headers['if-none-match'] }),
    });
  }
  if (method === 'DELETE') return permission(query.has('uploadId') ? 'AbortMultipartUpload' : 'DeleteObject');
  return permission(query.has('versionId') ? 'GetObjectVersion' : 'GetObject');
}

/** S3 uses a bucket's key with the caller's permissions. */
function withKeyOfBucket(permission: Permission, template: ResolvedTemplate): Permission[] {
  const { action, resource } = permission;
  const bucket = template.all('AWS::S3::Bucket').find(({ arn: own }) => resource.startsWith(`${own}/`));
  const key = /"KMSMasterKeyID":"([^"]+)"/.exec(JSON.stringify(bucket?.properties ?? {}))?.[1];
  const use = action === 's3:PutObject' ? 'kms:GenerateDataKey' : action.startsWith('s3:GetObject') && 'kms:Decrypt';
  return key && use ? [permission, { action: use, resource: key }] : [permission];
}
