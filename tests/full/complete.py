"""Runs some code on the Deno kernel, then prints as JSON what it offers for each prefix.

complete.py CODE PREFIX...
"""

import json
import sys

from jupyter_client.manager import start_new_kernel

SECONDS = 120

if __name__ == "__main__":
    code, *prefixes = sys.argv[1:]
    manager, client = start_new_kernel(kernel_name="deno", startup_timeout=SECONDS)
    try:
        ran = client.execute(code, reply=True, timeout=SECONDS)["content"]
        if ran["status"] != "ok":
            sys.exit(str(ran))
        replies = [client.complete(prefix, reply=True, timeout=SECONDS) for prefix in prefixes]
        print(json.dumps([reply["content"]["matches"] for reply in replies]))
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)
