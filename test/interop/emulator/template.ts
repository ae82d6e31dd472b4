import { ACCOUNT, REGION } from './moto';

interface Resource {
  readonly Type: string;
  readonly Properties: unknown;
}

const PSEUDO_PARAMETERS: Readonly<Record<string, string>> = {
  'AWS::AccountId': ACCOUNT,
  'AWS::Partition': 'aws',
  'AWS::Region': REGION,
};

/** A synthesized template with its references filled in, as if each resource were named after its logical id. */
export class ResolvedTemplate {
  constructor(private readonly resources: Readonly<Record<string, Resource>>) {}

  /** The logical id and the properties of each resource of a type. */
  all<Properties>(type: string): [string, Properties][] {
    return Object.entries(this.resources)
      .filter(([, { Type }]) => Type === type)
      .map(([id, resource]) => [id, this.resolve(resource.Properties) as Properties]);
  }

  only<Properties>(type: string): [string, Properties] {
    const [first, ...others] = this.all<Properties>(type);
    if (!first || others.length > 0) throw new Error(`The template does not have exactly one ${type}.`);
    return first;
  }

  ref(id: string): string {
    const type = this.resources[id]?.Type;
    if (type === 'AWS::S3::Bucket') return id.toLowerCase();
    return type === 'AWS::SNS::Topic' ? this.arn(id) : (PSEUDO_PARAMETERS[id] ?? id);
  }

  private arn(id: string): string {
    const type = this.resources[id]?.Type ?? '';
    if (type === 'AWS::S3::Bucket') return `arn:aws:s3:::${this.ref(id)}`;
    const kind = type === 'AWS::Lambda::Function' ? 'function:' : '';
    return `arn:aws:${type.split('::')[1]?.toLowerCase()}:${REGION}:${ACCOUNT}:${kind}${id}`;
  }

  private resolve(value: unknown): unknown {
    if (Array.isArray(value)) return value.map((item) => this.resolve(item));
    if (typeof value !== 'object' || value === null) return value;
    if ('Ref' in value) return this.ref(value.Ref as string);
    if ('Fn::GetAtt' in value) return this.arn((value['Fn::GetAtt'] as [string])[0]);
    if ('Fn::Join' in value) {
      const [separator, parts] = this.resolve(value['Fn::Join']) as [string, string[]];
      return parts.join(separator);
    }
    return Object.fromEntries(Object.entries(value).map(([name, item]) => [name, this.resolve(item)]));
  }
}
