import { App, Stack } from 'aws-cdk-lib';
import { Lakehouse } from 'cdk-assay';
import { weather } from './spec.js';

const app = new App({ outdir: 'from-commonjs' });
new Lakehouse(new Stack(app, 'Weather'), 'Lake', { spec: weather });
app.synth();
