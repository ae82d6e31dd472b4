import { UsageError } from '../common/errors';

/** Where a template names an asset's hash: an S3 key, an image tag, a staged path, or a legacy parameter. */
const ASSET_HASHES = [
  /([0-9a-f]{64})(?=\.[A-Za-z]\w*)/g,
  /(?:container-assets[^"]*:|asset\.|AssetParameters|"S3Key":"[^"]*?|-assets-[^"/]*\/[^"]*?)([0-9a-f]{64})/g,
];

const MASKS: readonly (readonly [RegExp, string])[] = [
  // The logical id of a function's version holds the hash of its code, and ids that are made from it hash that again.
  [/(CurrentVersion[0-9A-F]{8})[0-9a-f]{32}(\w*)/g, '$1$2'],
  [/((?:Exports?Output|referenceto|Outputs\.)\w*CurrentVersion[0-9A-F]{8}\w*)[0-9A-F]{8}\b/g, '$1'],
  // What `--stack` compares a spec with covers the bundled code of custom checks.
  [/(\\"assayLakehouse\\":.*?\\"fingerprint\\":\\")[0-9a-f]+/g, '$1HASH'],
  [/version-hash:[0-9a-f]{32}/g, 'version-hash:HASH'],
  [/(AssetParameters[0-9a-f]{64}(?:S3Bucket|S3VersionKey|ArtifactHash))[0-9A-F]{8}/g, '$1'],
];

interface Resource {
  readonly Type?: string;
  readonly Properties?: Record<string, unknown>;
  readonly Metadata?: Record<string, unknown>;
}

/**
 * A copy of a template for a snapshot, without what changes with a build of the code or with the machine. A change of
 * the spec or of a prop still shows.
 *
 * @param template a `Template` of `aws-cdk-lib/assertions`, or a template as plain data
 * @example
 * expect(stableTemplate(Template.fromStack(stack))).toMatchSnapshot();
 */
export function stableTemplate(template: object): Record<string, unknown> {
  if (!('toJSON' in Object(template) || 'Resources' in Object(template)))
    throw new UsageError('This is not a template. Give Template.fromStack(stack), or the JSON of a template.');
  const copy = JSON.parse(JSON.stringify(template)) as { Resources?: Record<string, Resource> };
  for (const resource of Object.values(copy.Resources ?? {})) settle(resource);
  const text = MASKS.reduce((masked, [pattern, mask]) => masked.replace(pattern, mask), JSON.stringify(copy));
  const hashes = new Set(ASSET_HASHES.flatMap((pattern) => [...text.matchAll(pattern)].map(([, hash]) => hash)));
  // Parameters are named after their asset, and must stay apart.
  const parameters = [...new Set(text.match(/(?<=AssetParameters)[0-9a-f]{64}/g))];
  const maskOf = (hash: string): string => `HASH${parameters.indexOf(hash) + 1 || ''}`;
  const masked = text.replace(/[0-9a-f]{64}(?![0-9a-f])/g, (hash) => (hashes.has(hash) ? maskOf(hash) : hash));
  return JSON.parse(masked) as Record<string, unknown>;
}

function settle({ Type, Properties = {}, Metadata = {} }: Resource): void {
  // It covers the bundled code of custom checks. The spec itself shows in the description of its layer.
  if (Type === 'Custom::AssayTables') Properties.Deployment = 'HASH';
  // It holds the release of the CDK and of Node.
  if (Type === 'AWS::CDK::Metadata') Properties.Analytics = 'ANALYTICS';
  for (const key of Object.keys(Metadata)) if (/^aws:asset:(original-)?path$/.test(key)) Metadata[key] = 'PATH';
}
