import { jsonReply } from '../../../../lib/emulator/calls';
import { execute } from '../executions';
import { ScriptedGlue } from '../glue';
import { assay } from '../user';
import type { Shop } from './shop';

interface Audited {
  readonly code: number;
  readonly audits: readonly { table: string; status?: string; skipped?: string }[];
}

/** The audit workflow and `assay audit`, with Glue's answers scripted. */
export function audits(shop: Shop): void {
  let glue: ScriptedGlue;
  const command = (...flags: string[]) =>
    assay(shop.user.stack.cloud, ['audit', '--stack', 'Test', '--lakehouse', 'test_shop', ...flags]);
  const audit = async (...flags: string[]): Promise<Audited> => {
    const { code, out, err } = await command('--json', ...flags);
    if (out === '') throw new Error(err);
    return { code, ...JSON.parse(out) };
  };

  beforeAll(() => {
    glue = new ScriptedGlue(shop.user.stack);
    shop.user.stack.cloud.proxy.scripted = glue.answer;
  });

  test("a promise that Glue finds broken is stored and alerted under the spec's name for it", async () => {
    glue.failing = /"amount" > 0|`amount`/;
    expect(await audit()).toMatchObject({
      code: 1,
      audits: [
        { table: 'silver.customers', status: 'confirmed' },
        { table: 'silver.orders', status: 'broken' },
        { table: 'gold.totals', status: 'confirmed' },
      ],
    });
    const { arn: Role } = shop.user.stack.template.only('AWS::IAM::Role', /^ShopAuditRunRole/);
    expect(glue.runs).toMatchObject(Array(3).fill({ Role, NumberOfWorkers: 2, Timeout: 20, polls: 2 }));
    expect(
      await shop.user.query(
        `SELECT dataset, rule FROM quality.results WHERE kind = 'audit' AND outcome <> 'pass' ORDER BY 2`,
      ),
    ).toEqual(['glue.audit', 'positive'].map((rule) => ({ dataset: 'orders', rule })));
    expect(await shop.takeAlerts()).toMatchObject([
      {
        message: expect.stringContaining('Rule: positive'),
        attributes: { kind: 'audit', severity: 'high', table: 'silver.orders' },
      },
    ]);
  });

  test('an unchanged table costs no run, and its last audit stands', async () => {
    const { cloud } = shop.user.stack;
    const { states } = await execute(cloud, shop.user.lakehouse.audit ?? '', { afterPublish: true });
    expect(states).toContain('Let the files settle');
    expect(await command('--table', 'orders')).toMatchObject({
      code: 1,
      out: expect.stringMatching(/silver.orders: broken\n.*unchanged[^]*fail +positive/),
    });
    expect(await command('--table', 'ordrs')).toMatchObject({
      code: 2,
      err: expect.stringContaining('Did you mean "orders"?'),
    });
    expect(glue.runs).toHaveLength(3);
  });

  test('a run that times out or cannot start alerts, and the next good one announces the recovery', async () => {
    const { proxy } = shop.user.stack.cloud;
    glue.ending = 'TIMEOUT';
    expect(await audit('--table', 'orders', '--force')).toMatchObject({ code: 3, audits: [{ status: 'failed' }] });
    expect(await shop.takeAlerts()).toMatchObject([{ message: expect.stringContaining('ended as TIMEOUT') }]);

    const refusal = jsonReply(
      { __type: 'AccessDeniedException', Message: 'Insufficient Lake Formation permission(s)' },
      400,
    );
    proxy.interference = async (call, forward) => (call.service === 'glue' ? refusal : forward());
    expect(await audit('--table', 'totals', '--force')).toMatchObject({ code: 3 });
    expect(await shop.takeAlerts()).toMatchObject([{ message: expect.stringContaining('Lake Formation') }]);

    proxy.interference = undefined;
    Object.assign(glue, { ending: 'SUCCEEDED', failing: /^$/ });
    expect(await audit('--table', 'orders')).toMatchObject({ code: 0, audits: [{ status: 'confirmed' }] });
    expect(await shop.takeAlerts('recovered')).toMatchObject([
      { message: expect.stringContaining('Glue confirms'), attributes: { kind: 'audit', state: 'recovered' } },
    ]);
  });
}
