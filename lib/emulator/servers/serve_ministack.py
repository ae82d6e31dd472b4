"""Serves ministack on a free loopback port, which it prints, until its standard input closes.

The adapters reach for private names, so each first checks that its hook is there.
"""

import json
import os
import signal
import socket
import sys
import threading
import urllib.request
import uuid
from typing import Any

SEPARATOR = " <-name|message-> "


def require(found: bool, hook: str) -> None:
    if not found:
        raise SystemExit(f"This ministack has no {hook}. Update the adapter in {__file__}, or drop it.")


def accept(resource_type: str) -> None:
    """ministack fails a stack that has a resource of this type."""
    from ministack.services.cloudformation import provisioners

    handlers = getattr(provisioners, "_RESOURCE_HANDLERS", {})
    require("AWS::Glue::Table" in handlers, "table of resource handlers")
    require(resource_type not in handlers, f"need for an adapter for {resource_type}")
    handlers[resource_type] = {
        "create": lambda _logical_id, properties, _stack: (properties["Name"], {}),
        "update": lambda _physical_id, _old, properties, _stack: (properties["Name"], {}),
        "delete": lambda _physical_id, _properties: None,
    }


def keep_error_names() -> None:
    """ministack calls every error of a Node handler Runtime.HandlerError, which no Retry or Catch can tell apart."""
    from ministack.core import lambda_runtime
    from ministack.services import lambda_svc

    message = "error: String(err.message || err)"
    require(message in getattr(lambda_runtime, "_NODEJS_WORKER_SCRIPT", ""), "such Node worker script")
    require(hasattr(lambda_svc, "_execute_function_warm"), "_execute_function_warm")
    named = f"error: err.name + {json.dumps(SEPARATOR)} + err.message"
    lambda_runtime._NODEJS_WORKER_SCRIPT = lambda_runtime._NODEJS_WORKER_SCRIPT.replace(message, named)
    execute = lambda_svc._execute_function_warm

    def execute_and_name(*arguments: Any) -> Any:
        result = execute(*arguments)
        if result.get("error") and SEPARATOR in result["body"]["errorMessage"]:
            name, text = result["body"]["errorMessage"].split(SEPARATOR, 1)
            result["body"] = {"errorType": name, "errorMessage": text}
        return result

    lambda_svc._execute_function_warm = execute_and_name


def start_executions_elsewhere() -> None:
    """ministack's own interpreter forgives missing paths and oversized states, so rules start moto's instead."""
    from ministack.services import eventbridge

    require(hasattr(eventbridge, "_dispatch_to_stepfunctions"), "_dispatch_to_stepfunctions")

    def dispatch(arn: str, payload: str) -> None:
        request = urllib.request.Request(
            os.environ["AWS_ENDPOINT_URL"],
            json.dumps({"stateMachineArn": arn, "name": str(uuid.uuid4()), "input": payload}).encode(),
            {
                "content-type": "application/x-amz-json-1.0",
                "x-amz-target": "AWSStepFunctions.StartExecution",
                "authorization": "AWS4-HMAC-SHA256 Credential=eventbridge/20260101/us-east-1/states/aws4_request",
            },
        )
        threading.Thread(target=lambda: urllib.request.urlopen(request).close(), daemon=True).start()

    eventbridge._dispatch_to_stepfunctions = dispatch


def stop_the_clock() -> None:
    """A rule that fired by the real clock would make what a run sees depend on the time of day."""
    from ministack.services import eventbridge

    require(hasattr(eventbridge, "start_scheduler"), "start_scheduler")
    eventbridge.start_scheduler = lambda: None


def stop_with_input() -> None:
    sys.stdin.read()
    os.kill(os.getpid(), signal.SIGTERM)


def main() -> None:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    # ministack reads its settings as it is imported.
    os.environ.update(
        BIND_HOST="127.0.0.1",
        MINISTACK_HOST="127.0.0.1",
        GATEWAY_PORT=str(port),
        IOT_MTLS_ENABLED="0",
        SFTP_ENABLED="0",
        LAMBDA_EXECUTOR="local",
        # At its start it would remove the containers of any Docker that it finds.
        DOCKER_HOST=f"unix://{os.getcwd()}/no-docker.sock",
        LOG_LEVEL="CRITICAL",
    )
    from ministack import app

    accept("AWS::Glue::DataQualityRuleset")
    accept("AWS::Glue::SecurityConfiguration")
    keep_error_names()
    start_executions_elsewhere()
    stop_the_clock()
    threading.Thread(target=stop_with_input, daemon=True).start()
    print(port, flush=True)
    app.main()


if __name__ == "__main__":
    main()
