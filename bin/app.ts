import { App, Stack } from 'aws-cdk-lib';
import { shop } from '../examples/shop/spec';
import { Lakehouse } from '../lib';

const app = new App();

// Set these on the command line: cdk deploy -c environment=prod -c email=data@example.com
const environment = app.node.tryGetContext('environment') as string | undefined;
const email = app.node.tryGetContext('email') as string | undefined;

const stack = new Stack(app, 'AssayShop', {
  stackName: environment === undefined ? undefined : `AssayShop-${environment}`,
  description: "Assay's example: the lakehouse of a small shop.",
});
new Lakehouse(stack, 'Shop', { spec: shop, environment, alerts: { emails: email === undefined ? [] : [email] } });
