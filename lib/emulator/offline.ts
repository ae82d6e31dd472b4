import { devNull } from 'node:os';

export const ACCOUNT = '123456789012';
export const REGION = 'us-east-1';

/** Nothing listens on this port. */
const NOWHERE = 'http://127.0.0.1:9';

/** Keeps the AWS SDKs, the CDK's CLI and Spark away from the network and from the user's own credentials. */
export function applyOfflineSettings(env: NodeJS.ProcessEnv, endpoint = NOWHERE): NodeJS.ProcessEnv {
  // Any AWS setting goes: an endpoint for one service, or the switch that ignores endpoints, would lead to real AWS.
  for (const name of Object.keys(env)) {
    if (/^(AWS_.*|CDK_DEFAULT_.*|(https?|all)_proxy)$/i.test(name)) Reflect.deleteProperty(env, name);
  }
  return Object.assign(env, {
    AWS_ENDPOINT_URL: endpoint,
    AWS_ENDPOINT_URL_S3: endpoint,
    AWS_EC2_METADATA_DISABLED: 'true',
    AWS_ACCESS_KEY_ID: 'offline',
    AWS_SECRET_ACCESS_KEY: 'offline',
    AWS_REGION: REGION,
    AWS_DEFAULT_REGION: REGION,
    AWS_CONFIG_FILE: devNull,
    AWS_SHARED_CREDENTIALS_FILE: devNull,
    AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED: 'true',
    CDK_DISABLE_CLI_TELEMETRY: 'true',
    CDK_DISABLE_VERSION_CHECK: 'true',
    CDK_NOTICES: 'false',
    SPARK_LOCAL_IP: '127.0.0.1',
  });
}
