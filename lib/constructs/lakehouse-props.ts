import type { RemovalPolicy, Size } from 'aws-cdk-lib';
import type { RetentionDays } from 'aws-cdk-lib/aws-logs';
import type { LakehouseSpec } from '../spec/types';

export interface LakehouseProps {
  /** The datasets, rules and gold tables: from `lakehouse(...)` or `loadSpec(...)`. */
  readonly spec: LakehouseSpec;
  /**
   * Which environment this is, such as `prod`. It decides which rules with `environments` are enabled.
   *
   * @default - none
   */
  readonly environment?: string;
  /**
   * Starts the names of the Glue databases (`<name>_silver`) and rulesets, and tells this lakehouse's metrics and
   * alerts from others'. It must be unique in the account and Region.
   *
   * @default - made from the stack's name, the construct's path and the environment
   */
  readonly name?: string;
  /**
   * Who hears of problems.
   *
   * @default - the topics have no subscribers
   */
  readonly alerts?: AlertOptions;
  /**
   * The memory of the functions that read data. More also brings more CPU.
   *
   * @default - 3,008 MiB, the most that a new account allows
   */
  readonly memory?: Size;
  /**
   * How long the logs of the functions and of the workflow are kept.
   *
   * @default RetentionDays.THREE_MONTHS
   */
  readonly logRetention?: RetentionDays;
  /**
   * What becomes of the buckets and the functions' logs when the stack is deleted. `DESTROY` deletes all the data.
   *
   * @default RemovalPolicy.RETAIN
   */
  readonly removalPolicy?: RemovalPolicy;
}

export interface AlertOptions {
  /**
   * Addresses to subscribe to the topic of every severity. Each subscription must be confirmed by its recipient.
   *
   * @default - none
   */
  readonly emails?: readonly string[];
}
