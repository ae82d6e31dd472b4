"""Serves moto on a free loopback port, which it prints, until its standard input closes.

Only its interpreter of state machines is used. That sends each task to the port in MOTO_PORT.
"""

import logging
import sys
import threading
import time
from types import SimpleNamespace
from typing import Any

import boto3
from moto.core.config import default_user_config
from moto.moto_server.werkzeug_app import DomainDispatcherApplication, create_backend_app
from moto.stepfunctions.parser.asl.component.common.error_name import custom_error_name
from moto.stepfunctions.parser.asl.component.common.retry import retrier_decl
from moto.stepfunctions.parser.asl.component.state.exec.state_task.service import state_task_service_glue
from moto.stepfunctions.parser.asl.component.state.exec.state_task.service.resource import ResourceCondition
from moto.stepfunctions.parser.asl.component.state.wait.wait_function.wait_function import WaitFunction
from moto.stepfunctions.parser.asl.eval.environment import Environment
from werkzeug.serving import make_server

LONGEST_WAIT_SECONDS = 1
RETRY_SECONDS = 0.1


def require(found: bool, hook: str) -> None:
    if not found:
        raise SystemExit(f"This moto has no {hook}. Update the adapter in {__file__}, or drop it.")


def shorten_waits() -> None:
    """A Wait state of minutes would otherwise take minutes."""
    require(hasattr(WaitFunction, "_wait_interval"), "WaitFunction._wait_interval")
    wait = WaitFunction._wait_interval

    def wait_briefly(self: WaitFunction, env: Environment, wait_seconds: int) -> None:
        wait(self, env, min(wait_seconds, LONGEST_WAIT_SECONDS))

    WaitFunction._wait_interval = wait_briefly  # type: ignore[method-assign]


def shorten_retries() -> None:
    require(vars(retrier_decl).get("time") is time, "sleep in its retrier")
    vars(retrier_decl)["time"] = SimpleNamespace(sleep=lambda seconds: time.sleep(min(seconds, RETRY_SECONDS)))


def finish_glue_tasks() -> None:
    """At the end of startJobRun.sync moto closes a callback, which it opens only for a task that can take a token."""
    patterns: Any = state_task_service_glue._SUPPORTED_INTEGRATION_PATTERNS
    require(patterns == {ResourceCondition.Sync}, "need for an adapter for Glue's tasks")
    patterns.add(ResourceCondition.WaitForTaskToken)
    task: Any = state_task_service_glue.StateTaskServiceGlue
    require(hasattr(task, "_eval_sync"), "_eval_sync")
    follow = task._eval_sync
    # A retry would find that callback closed, and take it for a timeout.
    task._eval_sync = lambda self, **arguments: follow(self, **{**arguments, "callback_endpoint": None})


def catch_failed_branches() -> None:
    """moto takes the error of a Parallel's branch for a custom one, and crashes if it is States.TaskFailed."""
    require(vars(custom_error_name).get("ILLEGAL_CUSTOM_ERROR_PREFIX") == "States.", "check of custom error names")
    vars(custom_error_name)["ILLEGAL_CUSTOM_ERROR_PREFIX"] = "States.Runtime"


def main() -> None:
    logging.getLogger("werkzeug").setLevel(logging.ERROR)
    # The interpreter logs every absent path that a Choice asks about. Real failures are in the execution's history.
    logging.getLogger("moto.stepfunctions").setLevel(logging.CRITICAL)
    default_user_config["stepfunctions"] = {"execute_state_machine": True}
    default_user_config["lambda"] = {"use_docker": False}
    shorten_waits()
    shorten_retries()
    finish_glue_tasks()
    catch_failed_branches()
    # Executions make their clients in threads, and the first client of a session is not safe to make there.
    boto3.client("lambda")
    server = make_server("127.0.0.1", 0, DomainDispatcherApplication(create_backend_app), threaded=True)
    threading.Thread(target=server.serve_forever, daemon=True).start()
    print(server.server_port, flush=True)
    sys.stdin.read()


if __name__ == "__main__":
    main()
