import { join } from 'node:path';

/** The Python that Spark runs: a script, and the modules beside it. */
export const RUNNER_FOLDER = join(__dirname, 'runner');
export const RUNNER_SCRIPT = join(RUNNER_FOLDER, 'assay_runner.py');

/** Java's regular expressions, and Spark's planner, take stack in proportion to their input. */
export const JVM_OPTIONS = '-Xss16m';
