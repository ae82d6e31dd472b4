// The figures of docs/cost.md. ASSAY_SHOW_USAGE=1 prints them.
import { invokedFunction } from '../../../lib/emulator/calls';
import { allExecutions } from './executions';
import type { Stack } from './stack';

export function show(title: string, figures: object): void {
  if (process.env.ASSAY_SHOW_USAGE) process.stderr.write(`${title}: ${JSON.stringify(figures)}\n`);
}

/** Does `work`, and shows what AWS would bill of all that the stack did meanwhile. */
export async function metered<Result>(
  title: string,
  { cloud, template }: Stack,
  work: () => Promise<Result>,
): Promise<Result> {
  const before = { executions: (await allExecutions(cloud)).length, calls: cloud.proxy.calls.length };
  const result = await work();
  const executions = (await allExecutions(cloud)).slice(before.executions);
  const calls = cloud.proxy.calls.slice(before.calls);

  const functions = template.all<{ MemorySize?: number }>('AWS::Lambda::Function');
  const gigabytes = new Map(functions.map(({ id, properties }) => [id, (properties.MemorySize ?? 128) / 1024]));
  const invocations = calls.flatMap((call) => {
    const size = gigabytes.get(invokedFunction(call) ?? '');
    return size === undefined ? [] : { size, seconds: (call.milliseconds ?? 0) / 1000 };
  });
  const own = calls.filter(({ caller }) => gigabytes.has(caller));
  const toS3 = own.filter(({ service, method }) => service === 's3' && method !== 'DELETE');
  const putsAndLists = toS3.filter(
    ({ method, url }) => /PUT|POST/.test(method) || /[?&](list-type|versions)/.test(url),
  );
  const sum = (values: readonly number[]): number => Number(values.reduce((all, value) => all + value, 0).toFixed(1));
  show(title, {
    // Step Functions also bills the start and the end.
    transitions: sum(executions.map(({ states }) => states.length + 2)),
    invocations: invocations.length,
    seconds: sum(invocations.map(({ seconds }) => seconds)),
    gigabyteSeconds: sum(invocations.map(({ size, seconds }) => size * seconds)),
    s3PutsAndLists: putsAndLists.length,
    s3Gets: toS3.length - putsAndLists.length,
    events: own.filter(({ service }) => service === 'events').length,
    historyKilobytes: sum(executions.map(({ history }) => JSON.stringify(history).length / 1000)),
  });
  return result;
}
