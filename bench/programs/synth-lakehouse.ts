/** `synth-lakehouse.js SPEC` */
import { App, Stack } from 'aws-cdk-lib';
import { Lakehouse, loadSpec } from '../../lib';

const app = new App();
new Lakehouse(new Stack(app, 'Bench'), 'Lakehouse', { spec: loadSpec(process.argv[2] ?? '') });
app.synth();
