// What the constructs and the handlers in lambda/ must agree on. The handlers bundle it, so it may not load the CDK.
import type { S3Locations } from '../lake/s3-store';
import type { Severity } from '../quality/alerts';
import type { LakehouseSpec } from '../spec/types';

/** The files in lambda/. */
export type HandlerName = 'tables' | 'raw' | 'bronze' | 'silver' | 'record' | 'gold' | 'report';

/** The module, in a layer of its own, that holds the `Deployment`: a spec is too big for environment variables. */
export const DEPLOYMENT_MODULE = 'assay-deployment/deployment.json';

/** What is known at synth time. */
export interface Deployment {
  readonly name: string;
  readonly spec: LakehouseSpec;
  readonly environment?: string;
}

/** The environment variables, each of them JSON, that hold what is known only at deploy time. */
export interface Settings {
  readonly ASSAY_LOCATIONS: S3Locations;
  readonly ASSAY_TOPICS: Readonly<Record<Severity, string>>;
}

/** The error name of a failure that another try would only repeat. */
export const PERMANENT_ERROR = 'Assay.PermanentError';
