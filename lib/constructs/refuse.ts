import { Token } from 'aws-cdk-lib';
import type { IConstruct } from 'constructs';
import { UsageError } from '../common/errors';

/** Stops the synth, and says which construct was given what it cannot use. */
export function refuse(construct: IConstruct, problem: string): never {
  throw new UsageError(`${construct.node.path}: ${problem}`);
}

export function checkRange(construct: IConstruct, label: string, value: number, least: number, most: number): void {
  if (Token.isUnresolved(value) || (Number.isInteger(value) && value >= least && value <= most)) return;
  refuse(construct, `${label} is ${value}. Give a whole number from ${least} to ${most}.`);
}
