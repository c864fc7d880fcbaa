"""The workflow's own jobs, from a dry run in this process."""

import contextlib
import io
import shlex
from pathlib import Path
from unittest import mock

from snakemake import api, parser
from snakemake.settings import types

import surveycells
from surveycells.errors import InputError, warn
from surveycells.pipeline import handlers

_translated = {}


def _translate_once(path, workflow, linemap, rulecount=0):
    """Snakemake's translation of a rule file to Python. It is a third of a dry run, and the same for every study."""
    file = Path(path.get_path_or_uri(secret_free=True))
    key = (file, file.read_bytes(), rulecount)
    if key not in _translated:
        lines = {}
        _translated[key] = parser.parse(path, workflow, linemap=lines, rulecount=rulecount), lines
    translation, lines = _translated[key]
    linemap.update(lines)
    return translation


@mock.patch("snakemake.workflow.parse", _translate_once)
def planned_jobs(config, targets):
    """The function and description of each, in an order in which they can run."""
    printed = io.StringIO()
    output = types.OutputSettings(printshellcmds=True, dryrun=True, stdout=True, nocolor=True)
    try:
        with contextlib.redirect_stdout(printed), api.SnakemakeApi(output) as snakemake:
            workflow = snakemake.workflow(
                types.ResourceSettings(cores=1), types.ConfigSettings(config), snakefile=Path(surveycells.SNAKEFILE)
            )
            dag = workflow.dag(types.DAGSettings(targets=targets, forceall=True))
            dag.execute_workflow("dryrun", scheduling_settings=types.SchedulingSettings(scheduler="greedy"))
    finally:
        said = [(message.kind, message.text) for message in handlers._last_messages.values()]
        handlers._last_messages.clear()
        if errors := [text for kind, text in said if kind == "error"]:
            raise InputError(*errors)
        for _, text in said:
            warn(text)
    commands = [line.partition(" surveycells.pipeline.job ")[2] for line in printed.getvalue().splitlines()]
    return [shlex.split(command)[:2] for command in commands if command]
