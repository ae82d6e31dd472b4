import { castCases } from './spark/casts';
import { loadingCases } from './spark/loading';
import { publicDataCases } from './spark/public-data';
import { ruleCases } from './spark/rules';
import { sharedTableCases } from './spark/shared-table';
import { userSqlCases } from './spark/user-sql';
import { useSpark } from './support/spark';

const spark = useSpark();

describe('casts', () => castCases(spark));
describe('SQL in a spec', () => userSqlCases(spark));
describe('loading', () => loadingCases(spark));
describe('rules', () => ruleCases(spark));
describe('public data', () => publicDataCases(spark));
describe('other readers', sharedTableCases);
