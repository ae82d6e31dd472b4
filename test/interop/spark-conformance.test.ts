import { castCases } from './spark/casts';
import { loadingCases } from './spark/loading';
import { ruleCases } from './spark/rules';
import { userSqlCases } from './spark/user-sql';
import { useSpark } from './support/spark';

const spark = useSpark();

describe('casts', () => castCases(spark));
describe('SQL in a spec', () => userSqlCases(spark));
describe('loading', () => loadingCases(spark));
describe('rules', () => ruleCases(spark));
