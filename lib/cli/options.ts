import { Argument, InvalidArgumentError, Option } from 'commander';
import { isoInstant } from '../common/time';
import { inUtc } from '../spec/literals';

export const specArgument = (): Argument => new Argument('<spec>', 'the spec: a .ts, .js, .yaml or .json file');

export const lakeOption = (): Option => new Option('--lake <dir>', 'the folder of the local lake').default('lake');

export const environmentOption = (): Option =>
  new Option('--environment <name>', 'enable the rules that are limited to this environment');

export const jsonOption = (): Option => new Option('--json', 'print JSON, and nothing else, on standard output');

export function parseInstant(text: string): string {
  const instant = inUtc(text, 'UTC');
  if (instant === undefined) throw new InvalidArgumentError('Write an ISO time, such as 2026-01-31T08:00:00Z.');
  return isoInstant(instant);
}

export function parseWhole(text: string): number {
  if (!/^\d{1,15}$/.test(text)) throw new InvalidArgumentError('Write a whole number, such as 50.');
  return Number(text);
}

export function countUpTo(most: number): (text: string) => number {
  return (text) => {
    if (/^[1-9]\d*$/.test(text) && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`Write a whole number from 1 to ${most}.`);
  };
}

export function examples(...lines: readonly string[]): string {
  return `\nExamples:\n${lines.map((line) => `  ${line}`).join('\n')}`;
}

export function asJson(value: unknown): string {
  return `${JSON.stringify(value, null, 2)}\n`;
}
