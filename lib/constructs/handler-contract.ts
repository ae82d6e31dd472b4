// What the constructs and the handlers in lambda/ must agree on. The handlers bundle it, so it may not load the CDK.
import type { Limits } from '../engines/engine';
import type { S3Location, S3Locations } from '../lake/s3-store';
import type { Severity } from '../spec/rule-types';
import type { LakehouseSpec } from '../spec/types';

/** The files in lambda/. */
export type HandlerName =
  | 'tables'
  | 'raw'
  | 'bronze'
  | 'silver'
  | 'record'
  | 'release'
  | 'gold'
  | 'report'
  | 'arrivals'
  | 'gate'
  | 'monitor'
  | 'maintain'
  | 'scheduled-report'
  | 'audit';

/** A group of tables. */
export type Layer = 'bronze' | 'silver' | 'gold' | 'quarantine' | 'quality';

export const LAYERS: readonly Layer[] = ['bronze', 'silver', 'gold', 'quarantine', 'quality'];

/** The layers that hold only what passed its rules. */
export const PUBLISHED_LAYERS: readonly Layer[] = ['silver', 'gold'];

/** A layer's tables are `<database>.<tablePrefix><name in lower case>` in the Glue Data Catalog. */
export type CatalogNames = Readonly<Record<Layer, { readonly database: string; readonly tablePrefix: string }>>;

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
  /** What `--stack` takes for this lakehouse. Every function has it. */
  readonly ASSAY_STACK: string;
  /** What `--lakehouse` takes. It is empty where the stack has no other. Every function has it. */
  readonly ASSAY_LAKEHOUSE: string;
  readonly ASSAY_TOPICS: Readonly<Record<Severity, string>>;
  /** Where files arrive. */
  readonly ASSAY_RAW: S3Location;
  /** Where reports are written. */
  readonly ASSAY_REPORTS: S3Location;
  /** The name or ARN of the bus for `LakeEventDetail`s. */
  readonly ASSAY_EVENT_BUS: string;
  /** What the tables are called in Glue. */
  readonly ASSAY_CATALOG: CatalogNames;
  /** For the steps of a lakehouse that has a Glue job: where they talk to it, and what they do themselves. */
  readonly ASSAY_SPARK: { readonly scratch: S3Location; readonly limits: Limits };
  /** What one handler alone needs. It and its construct agree on the type. */
  readonly ASSAY_OPTIONS: unknown;
}

/** The `ASSAY_OPTIONS` of the function behind a scheduled run. */
export interface ArrivalsOptions {
  /** The ARN of the state machine that takes one file. */
  readonly workflow: string;
  readonly filesAtOnce: number;
  /** An ISO instant. */
  readonly notBefore?: string;
}

/** The error name of a failure that another try would only repeat. */
export const PERMANENT_ERROR = 'Assay.PermanentError';

/** The error name of an upload that S3 may yet show. The function decides when to stop trying. */
export const NOT_VISIBLE_ERROR = 'Assay.NotVisibleYet';

/** The error name with which a step says that its work is for Spark. */
export const NEEDS_SPARK_ERROR = 'Assay.NeedsSpark';

/** The `event` of the log line that a step writes when it has finished on Spark. */
export const RAN_ON_SPARK_EVENT = 'ranOnSpark';

/** How a step on Spark is called: once before the job is started, and then until it is done. */
export type SparkCall = 'first' | 'again';
