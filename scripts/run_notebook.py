"""Runs one notebook on the Deno kernel. Run it through run_notebooks.ts.

    run_notebook.py NOTEBOOK COPY

The notebook runs in its own folder. COPY gets it with its outputs, and with nothing that
would differ from one run to the next. It ends with the first cell that throws.
"""

import contextlib
import queue
import sys
from pathlib import Path

import nbformat
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionComplete, CellExecutionError

SECONDS_PER_CELL = 600
SECONDS_OF_SILENCE = 0.2
KERNEL = {"name": "deno", "display_name": "Deno", "language": "typescript"}


class PatientClient(NotebookClient):
    """Deno's kernel can say that a cell is done before it has sent the cell's output."""

    async def _async_poll_output_msg(self, parent_msg_id, cell, cell_index):
        is_done = False
        while True:
            try:
                wait = SECONDS_OF_SILENCE if is_done else None
                message = await self.kc.iopub_channel.get_msg(timeout=wait)
            except queue.Empty:
                return
            try:
                self.process_message(message, cell, cell_index)
            except CellExecutionComplete:
                is_done = is_done or message["parent_header"].get("msg_id") == parent_msg_id


def tidy_outputs(outputs: list) -> list:
    kept = []
    for output in outputs:
        # A progress bar leaves an empty display behind.
        if "data" in output and not any(output.data.values()):
            continue
        # How printed text is cut into messages is a matter of timing.
        if output.output_type == "stream" and kept and kept[-1].get("name") == output.name:
            kept[-1].text += output.text
        else:
            kept.append(output)
    return kept


if __name__ == "__main__":
    source, copy = map(Path, sys.argv[1:])
    notebook = nbformat.read(source, as_version=4)
    code_cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    for cell in code_cells:
        cell.update(outputs=[], execution_count=None)
        cell.metadata.pop("execution", None)
    client = PatientClient(
        notebook,
        kernel_name=KERNEL["name"],
        timeout=SECONDS_PER_CELL,
        iopub_timeout=SECONDS_PER_CELL,
        record_timing=False,
        resources={"metadata": {"path": source.parent}},
    )
    with contextlib.suppress(CellExecutionError):
        client.execute()
    for cell in code_cells:
        cell.outputs = tidy_outputs(cell.outputs)
    notebook.metadata.kernelspec = KERNEL
    nbformat.write(notebook, copy)
