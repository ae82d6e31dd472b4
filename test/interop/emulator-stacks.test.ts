// One emulated account, bootstrapped once. The cases are in emulator/cases/, and run in order.
import { audits } from './emulator/cases/audits';
import { burst } from './emulator/cases/burst';
import { changes } from './emulator/cases/changes';
import { commands } from './emulator/cases/commands';
import { deliveries } from './emulator/cases/deliveries';
import { example } from './emulator/cases/example';
import { failures } from './emulator/cases/failures';
import { maintenance } from './emulator/cases/maintenance';
import { parts } from './emulator/cases/parts';
import { accountsFor, negativeControl } from './emulator/cases/permissions';
import { SPEC, type Shop, defineShop } from './emulator/cases/shop';
import { spark } from './emulator/cases/spark';
import { Cloud } from './emulator/cloud';
import { subscribe } from './emulator/inbox';
import { Stack, bootstrap } from './emulator/stack';
import { User } from './emulator/user';

jest.setTimeout(600_000);

let cloud: Cloud;

beforeAll(async () => {
  cloud = await Cloud.start();
  await bootstrap(cloud);
});

afterEach(() => {
  cloud.proxy.interference = undefined;
});

afterAll(() => cloud.stop());

describe('the example', () => example(() => cloud));

describe('a small shop', () => {
  const shop = {} as Shop;

  beforeAll(async () => {
    const stack = new Stack(cloud, 'Test');
    shop.user = new User(stack, 'test_shop', SPEC);
    shop.nightly = new User(stack, 'test_nightly_prod', SPEC);
    shop.deploy = async (spec) => {
      await stack.deploy((scope) => defineShop(scope, spec));
      shop.user.spec = spec;
    };
    await shop.deploy(SPEC);
    const take = await subscribe(stack);
    shop.takeAlerts = async (state = 'open') => (await take()).filter(({ attributes }) => attributes.state === state);
  });

  // Each test takes the alerts that it expects.
  afterEach(async () => expect(await shop.takeAlerts()).toEqual([]));

  deliveries(shop);
  failures(shop);
  parts(shop);
  commands(shop);
  audits(shop);
  changes(shop);
  burst(shop);
  maintenance(shop);
  spark(shop);
  accountsFor(() => shop.user.stack);
  negativeControl(() => shop.user.stack);
});
