const { devNull } = require('node:os');

/** Keeps the AWS SDKs, the CDK CLI and Spark away from the network and from the user's own credentials. */
function applyOfflineSettings(env) {
  for (const name of Object.keys(env)) {
    if (/^(AWS_PROFILE|AWS_SESSION_TOKEN|AWS_CONTAINER_.*|AWS_WEB_IDENTITY_.*)$/.test(name)) delete env[name];
    if (/^(https?|all)_proxy$/i.test(name)) delete env[name];
  }
  // Nothing listens on this port; a test that starts an emulator points its clients at that instead.
  const closedPort = 'http://127.0.0.1:9';
  return Object.assign(env, {
    AWS_ENDPOINT_URL: closedPort,
    AWS_ENDPOINT_URL_S3: closedPort,
    AWS_EC2_METADATA_DISABLED: 'true',
    AWS_ACCESS_KEY_ID: 'offline',
    AWS_SECRET_ACCESS_KEY: 'offline',
    AWS_REGION: 'us-east-1',
    AWS_DEFAULT_REGION: 'us-east-1',
    AWS_CONFIG_FILE: devNull,
    AWS_SHARED_CREDENTIALS_FILE: devNull,
    AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED: 'true',
    CDK_DISABLE_CLI_TELEMETRY: 'true',
    CDK_DISABLE_VERSION_CHECK: 'true',
    SPARK_LOCAL_IP: '127.0.0.1',
  });
}

module.exports = { applyOfflineSettings };
