import { App, Stack } from 'aws-cdk-lib';
import { Lakehouse, loadSpec } from 'cdk-assay';

const app = new App({ outdir: 'from-modules' });
new Lakehouse(new Stack(app, 'Weather'), 'Lake', { spec: loadSpec('spec.yaml') });
app.synth();
