"""Runs cells on one Deno kernel, and prints as JSON what each of them put out.

Standard input is a JSON list of cells. A cell has its "code", and may have "stopAt": when an
output holds that text, the kernel is interrupted as the Stop button does it.
"""

import json
import queue
import sys
from typing import Any

from jupyter_client.blocking.client import BlockingKernelClient
from jupyter_client.manager import KernelManager, start_new_kernel

SECONDS = 120
# The kernel can say that a cell is done before it has sent the cell's output.
SECONDS_OF_SILENCE = 0.3


def outputs_of(cell: dict[str, str], manager: KernelManager, client: BlockingKernelClient) -> Any:
    request, stop_at = client.execute(cell["code"]), cell.get("stopAt")
    outputs: list[dict[str, Any]] = []
    is_done = False
    while True:
        try:
            message = client.get_iopub_msg(timeout=SECONDS_OF_SILENCE if is_done else SECONDS)
        except queue.Empty:
            if is_done:
                return outputs
            sys.exit(f"The kernel fell silent in: {cell['code']}")
        kind, content = message["msg_type"], message["content"]
        if kind == "status":
            is_ours = message["parent_header"].get("msg_id") == request
            is_done = is_done or (is_ours and content["execution_state"] == "idle")
        elif kind != "execute_input":
            outputs.append({"type": kind, **content})
            if stop_at and stop_at in json.dumps(content):
                stop_at = None
                manager.interrupt_kernel()


if __name__ == "__main__":
    cells = json.load(sys.stdin)
    manager, client = start_new_kernel(kernel_name="deno", startup_timeout=SECONDS)
    try:
        json.dump([outputs_of(cell, manager, client) for cell in cells], sys.stdout)
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)
