"""The command line. Results go to standard output; progress and notes go to standard error."""

from __future__ import annotations

import io
import logging
import os
import sys
from collections.abc import Sequence

from planner.cli import commands
from planner.cli.arguments import UsageError, parse
from planner.cli.output import Outcome, outcome_of, refusal, show
from planner.model.problems import InputError, Problem
from planner.model.result import Result
from planner.runs.cluster import ClusterError

INTERRUPTED, FAULT = 130, 1


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper):  # a name that the console cannot show must not end the program
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="backslashreplace")
    outcome = _run(words)
    try:
        show(outcome, as_json="--json" in words)
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return outcome.exit_code


def _run(words: list[str]) -> Outcome:
    sweeping = words[:1] == ["sweep"]
    try:
        options = parse(words)
        return getattr(commands, options.command)(options)
    except (UsageError, ClusterError) as error:
        return refusal([Problem(str(error))], sweeping)
    except InputError as error:
        return refusal(error.problems, sweeping)
    except KeyboardInterrupt:
        message, code = "Stopped by Ctrl-C. There is no result.", INTERRUPTED
    except MemoryError:
        message, code = "The computer ran out of memory. Close other programs, or plan fewer days or parts.", FAULT
    except Exception:
        logging.getLogger(__name__).exception("Details of the fault, for a bug report:")
        message, code = "The command failed because of a fault in the program. Your files are unchanged.", FAULT
    return outcome_of(Result("no_plan_found", problems=(Problem(message),)), sweeping)._replace(exit_code=code)
