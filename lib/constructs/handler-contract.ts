// What the constructs and the handlers in lambda/ must agree on. The handlers bundle it, so it may not load the CDK.
import type { S3Locations } from '../lake/s3-store';
import type { Severity } from '../spec/rule-types';
import type { LakehouseSpec } from '../spec/types';

/** The files in lambda/. */
export type HandlerName = 'tables' | 'raw' | 'bronze' | 'silver' | 'record' | 'gold' | 'report';

/** A package in a layer of its own, with the spec and its custom checks: a spec is too big for environment variables. */
export const DEPLOYMENT_PACKAGE = 'assay-deployment';

/** The module that holds the `Deployment`. */
export const DEPLOYMENT_MODULE = `${DEPLOYMENT_PACKAGE}/deployment.json`;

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
