import { ACCOUNT, REGION } from '../../../lib/emulator/offline';

interface Resource {
  readonly Type: string;
  readonly Properties?: unknown;
}

const PSEUDO_PARAMETERS: Readonly<Record<string, string>> = {
  'AWS::AccountId': ACCOUNT,
  'AWS::Partition': 'aws',
  'AWS::Region': REGION,
  'AWS::URLSuffix': 'amazonaws.com',
};

const regional = (service: string, resource: string): string => `arn:aws:${service}:${REGION}:${ACCOUNT}:${resource}`;

/** For the types whose physical id is not their ARN. */
const ARNS: Readonly<Record<string, (id: string) => string>> = {
  'AWS::S3::Bucket': (id) => `arn:aws:s3:::${id}`,
  'AWS::IAM::Role': (id) => `arn:aws:iam::${ACCOUNT}:role/${id}`,
  'AWS::Lambda::Function': (id) => regional('lambda', `function:${id}`),
  'AWS::KMS::Key': (id) => regional('kms', `key/${id}`),
  'AWS::Logs::LogGroup': (id) => regional('logs', `log-group:${id}:*`),
  'AWS::SQS::Queue': (url) => regional('sqs', url.replace(/.*\//, '')),
  'AWS::Events::Rule': (id) => regional('events', `rule/${id}`),
  'AWS::Events::EventBus': (id) => regional('events', `event-bus/${id}`),
  'AWS::CloudWatch::Alarm': (id) => regional('cloudwatch', `alarm:${id}`),
};

/** A resource with its references filled in. */
export interface Deployed<Properties> {
  readonly logicalId: string;
  /** What `Ref` gives. */
  readonly id: string;
  readonly arn: string;
  readonly properties: Properties;
}

/** A synthesized template, read with the ids that its deploy gave to the resources. */
export class ResolvedTemplate {
  private readonly resolved = new Map<string, Deployed<unknown>[]>();

  constructor(
    private readonly resources: Readonly<Record<string, Resource>>,
    private readonly physicalIds: ReadonlyMap<string, string>,
  ) {}

  all<Properties>(type: string): Deployed<Properties>[] {
    if (!this.resolved.has(type)) this.resolved.set(type, this.resolveAll(type));
    return this.resolved.get(type) as Deployed<Properties>[];
  }

  private resolveAll(type: string): Deployed<unknown>[] {
    return Object.entries(this.resources)
      .filter(([, { Type }]) => Type === type)
      .map(([logicalId, { Properties = {} }]) => ({
        logicalId,
        id: this.ref(logicalId),
        arn: this.arn(logicalId),
        properties: this.resolve(Properties),
      }));
  }

  /** The one resource of a type whose logical id matches. */
  only<Properties>(type: string, logicalId: RegExp): Deployed<Properties> {
    const found = this.all<Properties>(type).filter((resource) => logicalId.test(resource.logicalId));
    if (found[0] && found.length === 1) return found[0];
    throw new Error(`The template has ${found.length} resources of type ${type} that match ${logicalId}.`);
  }

  private ref(logicalId: string): string {
    const id = this.physicalIds.get(logicalId) ?? PSEUDO_PARAMETERS[logicalId];
    if (id === undefined) throw new Error(`The stack has no ${logicalId}.`);
    return id;
  }

  private arn(logicalId: string): string {
    const id = this.ref(logicalId);
    return ARNS[this.resources[logicalId]?.Type ?? '']?.(id) ?? id;
  }

  private resolve(value: unknown): unknown {
    if (Array.isArray(value)) return value.map((item) => this.resolve(item));
    if (typeof value !== 'object' || value === null) return value;
    if ('Ref' in value) return this.ref(value.Ref as string);
    if ('Fn::GetAtt' in value) {
      const [logicalId, attribute] = value['Fn::GetAtt'] as [string, string];
      return attribute.endsWith('Arn') ? this.arn(logicalId) : this.ref(logicalId).replace(/.*[:/]/, '');
    }
    if ('Fn::Join' in value) {
      const [separator, parts] = this.resolve(value['Fn::Join']) as [string, string[]];
      return parts.join(separator);
    }
    if ('Fn::Split' in value) {
      const [separator, text] = this.resolve(value['Fn::Split']) as [string, string];
      return text.split(separator);
    }
    if ('Fn::Select' in value) {
      const [position, parts] = this.resolve(value['Fn::Select']) as [number, string[]];
      return parts[position];
    }
    return Object.fromEntries(Object.entries(value).map(([name, item]) => [name, this.resolve(item)]));
  }
}
