import { AssayError, UsageError, codeOf, messageOf } from '../common/errors';
import { printable } from '../common/words';

const SIGN_IN = 'Set AWS_PROFILE, or sign in with "aws sso login" or "aws configure".';
const BAD_CREDENTIALS =
  /^(ExpiredToken|InvalidClientTokenId|InvalidAccessKeyId|InvalidToken|SignatureDoesNotMatch|UnrecognizedClient)/;
const UNREACHABLE = /^(ECONNREFUSED|ECONNRESET|ENOTFOUND|EAI_AGAIN|ETIMEDOUT|E(HOST|NET)UNREACH)$/;

/** Runs `work`, and turns a failure of the AWS SDK into an error that names the cause and the fix. */
export async function explainingAws<Result>(work: () => Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    throw explained(error) ?? error;
  }
}

function explained(cause: unknown): AssayError | undefined {
  if (typeof cause !== 'object' || cause === null || cause instanceof AssayError) return undefined;
  const name = 'name' in cause ? String(cause.name) : '';
  const said = printable(messageOf(cause)).replace(/\.?$/, '.');
  if (said.startsWith('Region is missing')) {
    return new UsageError('No AWS Region is set. Set AWS_REGION, or give your profile a region.', { cause });
  }
  if (/^(Credentials|Token)ProviderError$/.test(name)) {
    return new UsageError(`No AWS credentials were found. ${said} ${SIGN_IN}`, { cause });
  }
  if (BAD_CREDENTIALS.test(name)) {
    return new UsageError(`AWS does not accept the credentials. ${said} ${SIGN_IN}`, { cause });
  }
  if (name.startsWith('AccessDenied')) {
    return new AssayError(`AWS denied access. ${said} docs/operations.md lists what each command needs.`, { cause });
  }
  // The SDK gives every error of a request this, whether or not an answer came.
  if (!('$metadata' in cause)) return undefined;
  if (name === 'TimeoutError' || UNREACHABLE.test(codeOf(cause) ?? '')) {
    return new AssayError(`Cannot reach AWS: ${said} Check the network and the Region, and run again.`, { cause });
  }
  return new AssayError(`AWS answered ${name}: ${said}`, { cause });
}
