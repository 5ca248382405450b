"""Any program as a solver: it reads an instance as JSON and writes runs as JSON."""

import json
import os
import shutil
import subprocess
import tempfile
from functools import partial
from pathlib import Path

from compare.solvers.failures import Crash, ending
from compare.solvers.programs.answer import Answer
from compare.solvers.programs.json_stream import objects_in
from compare.solvers.registry import HOW_TO_QUOTE, command_of
from instances import Claim, Control, InputError, Instance, write_schedule
from instances.formats.documents import instance_to_document

_INSTANCE_FILE = "{instance}"
_SETTINGS = ("time_limit", "node_limit", "iteration_limit", "memory_limit", "threads", "seed")


def locate(target: str) -> tuple[list[str], list[Path]]:
    """The command, and the files that it names."""
    program, *arguments = command_of(target)
    found = shutil.which(program)
    if found is None:
        raise InputError(f"{program!r} is not a program that can be run here; {HOW_TO_QUOTE}")
    files = [Path(word).absolute() for word in (found, *arguments) if os.path.isfile(word)]
    return [found, *arguments], files


def run(
    command: list[str],
    instance: Instance,
    control: Control,
    *,
    engine: str | None = None,
    features: str = "",  # an option for the gate, which the instance has passed by now
) -> Claim:
    """Each document that the program writes is streamed, and the last is its claim."""
    settings = {name: getattr(control, name) for name in _SETTINGS} | {"engine": engine}
    if control.warm_start is not None:  # finding it took some of the time
        settings["time_limit"] = control.remaining()
    environment = os.environ | {
        f"REACTORBENCH_{name.upper()}": str(value)
        for name, value in settings.items()
        if value is not None
    }
    answer = Answer(control)
    labels = {label for job in instance.jobs for label in (job.id, job.family)}
    with tempfile.TemporaryDirectory(prefix="reactorbench-") as folder:
        path = Path(folder, "instance.json")
        path.write_text(json.dumps(instance_to_document(instance)) + "\n", encoding="ascii")
        if control.warm_start is not None:
            start = Path(folder, "warm-start.json")
            write_schedule(control.warm_start, start)
            environment["REACTORBENCH_WARM_START"] = str(start)
        words = [word.replace(_INSTANCE_FILE, str(path)) for word in command]
        with path.open("rb") as file:
            process = subprocess.Popen(words, stdin=file, stdout=subprocess.PIPE, env=environment)
        assert process.stdout is not None
        # After an error here the runner kills this worker, and the program with it.
        for found in objects_in(
            iter(partial(os.read, process.stdout.fileno(), 2**16), b""), labels
        ):
            answer.take(found)
        process.stdout.close()
        code = process.wait()
    if code != 0:
        raise Crash(f"The program {ending(code)}.")
    return answer.claim()
