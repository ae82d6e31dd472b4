/** The files of a new CDK app, by their paths from the spec's folder. */
import { text } from '../../draft/literals';
import { wordsOf } from '../vocabulary';

/** What the app needs, in versions that work together. */
export const DEPENDENCIES = { 'aws-cdk-lib': '^2.230.0', constructs: '^10.0.0' };
export const TOOLS = {
  '@swc/core': '^1.16.0',
  '@swc/jest': '^0.2.39',
  '@types/jest': '^30.0.0',
  '@types/node': '^20.19.0',
  'aws-cdk': '^2.1149.0',
  jest: '^30.0.0',
  tsx: '^4.20.0',
  typescript: '~5.9.0',
};
export const TEST_SCRIPT = 'tsc && jest';

export const json = (value: object): string => `${JSON.stringify(value, null, 2)}\n`;

/** The stack of the lakehouse `online-retail` is `OnlineRetail`. */
export function stackNameOf(lakehouse: string): string {
  return wordsOf(lakehouse)
    .map((word) => word.replace(/^./, (first) => first.toUpperCase()))
    .join('');
}

/** The app itself, which is written whole or not at all. */
export function appSources(specFile: string, lakehouse: string): Record<string, string> {
  const stack = stackNameOf(lakehouse);
  return {
    'cdk.json': json({
      app: 'node --import tsx cdk/app.ts',
      context: { '@aws-cdk/aws-iam:minimizePolicies': true, '@aws-cdk/core:checkSecretUsage': true },
    }),
    'cdk/app.ts': `import { App } from 'aws-cdk-lib';
import { LakehouseStack } from './stack';

const app = new App();

// Set these on the command line: cdk deploy -c environment=prod -c email=data@example.com
const environment: string | undefined = app.node.tryGetContext('environment');
const email: string | undefined = app.node.tryGetContext('email');

new LakehouseStack(app, '${stack}', {
  stackName: environment === undefined ? undefined : \`${stack}-\${environment}\`,
  environment,
  alertEmails: email === undefined ? [] : [email],
});
`,
    'cdk/stack.ts': stackSource(specFile, stack),
    'cdk/stack.test.ts': `import { App } from 'aws-cdk-lib';
import { Template } from 'aws-cdk-lib/assertions';
import { stableTemplate } from 'cdk-assay/testing';
import { context } from '../cdk.json';
import { LakehouseStack } from './stack';

// The first run writes the snapshot: commit it. After a change that you meant, run: npx jest -u
test('the template is as it was', () => {
  const stack = new LakehouseStack(new App({ context }), '${stack}');
  expect(stableTemplate(Template.fromStack(stack))).toMatchSnapshot();
});
`,
  };
}

function stackSource(specFile: string, id: string): string {
  const isModule = specFile.endsWith('.ts');
  const imports = isModule
    ? `import { Lakehouse } from 'cdk-assay';
import type { Construct } from 'constructs';
import spec from ${text(`../${specFile.slice(0, -'.ts'.length)}`)};`
    : `import { Lakehouse, loadSpec } from 'cdk-assay';
import type { Construct } from 'constructs';

// The path is from the folder of cdk.json.
const spec = loadSpec(${text(specFile)});`;
  return `import { Stack, type StackProps } from 'aws-cdk-lib';
${imports}

export interface LakehouseStackProps extends StackProps {
  /** Enables the rules that are limited to this environment, and is part of the databases' names. */
  readonly environment?: string;
  /** Who hears of problems. */
  readonly alertEmails?: string[];
}

export class LakehouseStack extends Stack {
  readonly lakehouse: Lakehouse;

  constructor(scope: Construct, id: string, { environment, alertEmails, ...props }: LakehouseStackProps = {}) {
    super(scope, id, props);
    // Keep this id once deployed: another would replace the buckets.
    this.lakehouse = new Lakehouse(this, '${id}', { spec, environment, alerts: { emails: alertEmails } });
  }
}
`;
}

/** The settings of its tools, each of which a project may have already. */
export const SETTINGS = {
  'tsconfig.json': json({
    compilerOptions: {
      target: 'ES2022',
      module: 'preserve',
      types: ['node', 'jest'],
      strict: true,
      noEmit: true,
      skipLibCheck: true,
    },
    include: ['cdk'],
  }),
  'jest.config.cjs': `module.exports = {
  transform: { '\\\\.ts$': ['@swc/jest', { module: { type: 'commonjs' } }] },
  modulePathIgnorePatterns: ['<rootDir>/cdk.out/', '<rootDir>/.venv/'],
  // The first run may write the snapshot, even in CI. Remove this line once it is committed.
  ci: false,
};
`,
  '.gitignore': 'node_modules/\ncdk.out/\nlake/\n.venv/\n',
};
