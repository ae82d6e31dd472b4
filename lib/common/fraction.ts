import FractionClass from 'fraction.js';

// The package's CommonJS declarations give the class as a value only.
export const Fraction: typeof FractionClass = FractionClass;
export type Fraction = InstanceType<typeof FractionClass>;
