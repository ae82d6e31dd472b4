import { CustomResource, Duration } from 'aws-cdk-lib';
import { Construct } from 'constructs';
import type { Handlers } from './handlers';

const TIMEOUT = Duration.minutes(10);

/** Creates the Delta tables during the deploy, and fails it if the spec no longer fits what they hold. */
export class Tables extends Construct {
  /** What must wait until the tables fit the spec depends on this. */
  readonly ready: Construct;

  constructor(scope: Construct, id: string, handlers: Handlers) {
    super(scope, id);
    const handler = handlers.create(this, 'Handler', {
      name: 'tables',
      description: 'creates the tables during a deploy.',
      access: { bronze: 'commit', silver: 'commit', gold: 'commit', quarantine: 'commit', quality: 'commit' },
      lightTimeout: TIMEOUT,
    });
    this.ready = new CustomResource(this, 'Default', {
      resourceType: 'Custom::AssayTables',
      serviceToken: handler.functionArn,
      // If the function cannot even start, CloudFormation would otherwise wait an hour for its answer.
      serviceTimeout: TIMEOUT.plus(Duration.minutes(1)),
      properties: { Deployment: handlers.deploymentHash },
    });
  }
}
