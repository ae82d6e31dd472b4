/** The build puts Ajv's compiled code in place of this module, since to compile the schema takes longer than a small run. */
import { Ajv, type Options, type ValidateFunction } from 'ajv';
import schema from '../../schema/spec.schema.json';

export const AJV_OPTIONS: Options = {
  allErrors: true,
  verbose: true,
  strict: false,
  meta: false,
  validateSchema: false,
  ownProperties: true,
  code: { optimize: false },
};

export const validateShape: ValidateFunction = new Ajv(AJV_OPTIONS).compile(schema);
