"""Runs a job's script for each line of its standard input, and prints how it ended. The runs share one JVM."""

import json
import runpy
import sys


def main() -> None:
    for line in sys.stdin:
        run = json.loads(line)
        sys.path.insert(0, run["modules"])
        sys.argv = [run["script"], *run["arguments"]]
        try:
            runpy.run_path(run["script"], run_name="__main__")
            ending = {"JobRunState": "SUCCEEDED"}
        except Exception as error:
            ending = {"JobRunState": "FAILED", "ErrorMessage": f"{type(error).__name__}: {error}"}
        print(json.dumps(ending), flush=True)


if __name__ == "__main__":
    main()
