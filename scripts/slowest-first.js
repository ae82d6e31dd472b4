// Jest's test order. With no timings to go by it starts the largest files first, and the slowest ones here are small.
const SLOWEST_FIRST = [
  'emulator-stacks',
  'spark-conformance',
  'package',
  'spark-large',
  'deequ',
  'spark-intake',
  'public-data',
  'every-operation',
  'protocol',
  'limits',
];

const rankOf = ({ path }) => {
  const rank = SLOWEST_FIRST.findIndex((name) => path.endsWith(`${name}.test.ts`));
  return rank < 0 ? SLOWEST_FIRST.length : rank;
};

module.exports = class extends require('@jest/test-sequencer').default {
  sort(tests) {
    return super.sort(tests).toSorted((a, b) => rankOf(a) - rankOf(b));
  }
};
