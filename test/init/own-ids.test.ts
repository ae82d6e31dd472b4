import { csv, folderOf, init, keysOf, referencesOf } from './support';

test("an id that may be unique in one day's file alone is not merged by", async () => {
  const folder = folderOf({
    'prices_2024-03-01.csv': csv('ticker,day,close', 40, (n) => [`T${n}`, '2024-03-01', `${n}.25`]),
    'usage.csv': csv('contract_id,kwh', 40, (n) => [n + 500, n]),
    'expenses.csv': csv('No,purpose', 40, (n) => [n, `Trip ${n}`]),
    'order_notes.csv': csv('order_id,text', 3, (n) => [n, `Note ${n}`]),
    'user_roles.csv': csv('user_id,role_id', 3, (n) => [1, n]),
    'appointments.csv': csv('appt_id,room', 40, (n) => [n, 'Blue']),
  });
  const { spec } = await init([folder, '--no-app']);
  const merged = Object.entries(spec.datasets).filter(([, { key, load }]) => key && load !== 'append');
  expect(merged.map(([name]) => name)).toEqual(['appointments']);
  expect(keysOf(spec).prices).toBe('ticker+day');
});

test('references go to the home of an id, in any script, and nowhere else', async () => {
  const folder = folderOf({
    'members.csv': csv('Card No,Town', 5, (n) => [1000 + n, 'Leeds']),
    'loans.csv': csv('Days,Card No', 9, (n) => [7, 1001 + (n % 4)]),
    'authors.csv': csv('author_id,born_in', 4, (n) => [n, 'York']),
    'book_authors.csv': csv('book_id,author_id', 3, (n) => [1 + (n % 2), n]),
    'partners.csv': csv('id,label', 9, (n) => [n, 'Ltd']),
    'repairs.csv': csv('hours,part_id,account_id', 9, (n) => [1, 1 + (n % 5), 7 + (n % 2)]),
    'payments.csv': csv('account_id,amount', 3, (n) => [6 + n, 5]),
    '顧客.csv': csv('顧客ID,都市', 4, (n) => [n, '東京']),
    '注文.csv': csv('顧客ID,注文番号,金額', 3, (n) => [n, 70 + n, 5]),
  });
  const { spec } = await init([folder, '--no-app']);
  const named = (stem: string) =>
    Object.keys(spec.datasets).find((name) => String(spec.datasets[name].source?.files).startsWith(stem))!;
  const [customers, orders] = [named('顧客'), named('注文')];
  const [customerId, orderNumber] = Object.keys(spec.datasets[orders].columns);
  expect(keysOf(spec)).toMatchObject({ members: 'card_no', payments: undefined, [orders]: orderNumber });
  expect(referencesOf(spec)).toEqual(
    [
      'book_authors.author_id -> authors.author_id',
      `${orders}.${customerId} -> ${customers}.${keysOf(spec)[customers]}`,
      'loans.card_no -> members.card_no',
    ].sort(),
  );
});
