/** `synth-template.js TEMPLATE`: what the CDK takes for a stack's resources when no library has to work them out. */
import { readFileSync } from 'node:fs';
import { App, Stack } from 'aws-cdk-lib';

const template: unknown = JSON.parse(readFileSync(process.argv[2] ?? '', 'utf8'));

class Finished extends Stack {
  protected override _toCloudFormation(): unknown {
    return template;
  }
}

const app = new App();
new Finished(app, 'Bench');
app.synth();
