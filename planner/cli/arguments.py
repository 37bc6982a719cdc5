"""The commands and their flags."""

from __future__ import annotations

import argparse
import math
import os
from pathlib import Path
from typing import NoReturn

from planner.runs.cluster import CLUSTER_VARIABLE
from planner.runs.options import check_options
from planner.solver import METHODS


class UsageError(Exception):
    """The words on the command line make no sense."""


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise UsageError(f"{message[0].upper()}{message[1:].rstrip('.')}. See `{self.prog} --help`.")


def parse(words: list[str]) -> argparse.Namespace:
    if not words or (words[0].startswith("-") and words[0] not in ("-h", "--help")):
        words = ["serve", *words]
    if "--percent" in words[:-1]:  # argparse would take -10,0,10 for a flag
        place = words.index("--percent")
        words = [*words[:place], f"--percent={words[place + 1]}", *words[place + 2 :]]
    options = _parser().parse_args(words)
    if "seconds" in options:
        try:
            check_options(vars(options).get("method", METHODS[0]), options.seconds, vars(options).get("seed", 0))
        except ValueError as error:
            raise UsageError(str(error)) from None
    if vars(options).get("start") and options.method == "paper":
        raise UsageError("The method 'paper' cannot start from a plan. Leave out --start, or choose another method.")
    return options


def _parser() -> _Parser:
    parser = _Parser(prog="inbound-planner", description="Plans shared trucks from suppliers to a car plant.")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)

    def command(name: str, does: str, reads_case: bool = True) -> _Parser:
        sub = commands.add_parser(name, help=does, description=f"{does[0].upper()}{does[1:]}.", allow_abbrev=False)
        if reads_case:
            sub.add_argument("files", metavar="FILE", nargs="+", type=Path, help="a workbook, or a file for each sheet")
            sub.add_argument("--json", action="store_true", help="print the result, or the errors, as one JSON object")
            sub.add_argument("--answers", metavar="FILE", type=Path, help="answers from the dashboard's Data page")
            sub.add_argument("--strict", action="store_true", help="refuse files with cells that are not read")
        return sub

    serve = command("serve", "start the dashboard (the default command)", reads_case=False)
    serve.add_argument("--port", metavar="N", type=_port, help="default: the first free one from 8501")
    serve.add_argument("--host", metavar="H", default="127.0.0.1", help="default: 127.0.0.1; others need a password")
    serve.add_argument("--data-dir", metavar="DIR", type=Path, help="where saved plans are kept")

    solve = command("solve", "plan a case; Ctrl-C gives the best plan so far")
    solve.add_argument("--method", metavar="|".join(METHODS), default=METHODS[0], help="default: %(default)s")
    solve.add_argument("--seconds", metavar="N", type=_number, default=30, help="the time limit; default: 30")
    solve.add_argument("--seed", metavar="N", type=_whole_number, default=0, help="default: 0")
    solve.add_argument("--out", metavar="PLAN.xlsx", type=Path, help="write the plan as a workbook")
    plan = solve.add_mutually_exclusive_group()
    plan.add_argument(
        "--from", metavar="PLAN", type=Path, dest="earlier", help="plan again with few changes to this plan"
    )
    plan.add_argument("--start", metavar="PLAN", type=Path, help="continue to improve this plan; any trip may change")

    check = command("check", "check a case, or check and price a plan for it")
    check.add_argument("--plan", metavar="PLAN", type=Path, help="an .xlsx file with a Loads sheet, or a .json result")

    sweep = command("sweep", "plan a case at several prices of one truck")
    sweep.add_argument("--truck", metavar="NAME", required=True, help="as on the Trucks sheet")
    values = sweep.add_mutually_exclusive_group(required=True)
    values.add_argument("--costs", metavar="A,B,...", type=_prices, help="the prices of one trip, on every lane")
    changes = "changes to the truck's rates on every lane, its price of a kilometre and its tariff, such as -10,0,10"
    values.add_argument("--percent", metavar="A,B,...", type=_prices, help=changes)
    sweep.add_argument("--seconds", metavar="N", type=_number, default=30, help="the time limit of each; default: 30")

    for sub in solve, check:
        fresh = "update the case with this file; may be repeated"
        sub.add_argument("--update", metavar="FILE", type=Path, action="append", default=[], help=fresh)
        sub.add_argument(
            "--update-as",
            choices=("corrections", "schedule", "range"),
            help="which days an update of Demand or Production replaces: the listed days, all days, "
            "or the days from the file's first to its last (the default)",
        )
        sub.add_argument("--skip-backlog", action="store_true", help="ignore an update's demand dated before day 1")
    for sub in serve, solve, sweep:
        sub.add_argument(
            "--cluster",
            metavar="ADDRESS",
            default=os.environ.get(CLUSTER_VARIABLE) or None,
            help="run the solves on this Dask scheduler's workers",
        )

    template = command("template", "write a workbook to fill in", reads_case=False)
    template.add_argument("out", metavar="OUT.xlsx", type=Path)
    stock = "write this case's stock sheet for --update instead"
    template.add_argument("--stock-of", metavar="FILE", nargs="+", type=Path, help=stock)
    template.add_argument("--answers", metavar="FILE", type=Path, help="answers for reading that case")
    return parser


def _number(text: str) -> float:
    try:
        number = float(text)
    except ValueError:
        number = math.nan
    if not math.isfinite(number):
        raise argparse.ArgumentTypeError(f"{text!r} is not a number such as 30 or 2.5")
    return int(number) if number.is_integer() else number


def _whole_number(text: str) -> int:
    if not text.isdecimal():
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number, 0 or more")
    return int(text)


def _port(text: str) -> int:
    if not text.isdecimal() or int(text) > 65535:
        raise argparse.ArgumentTypeError(f"{text!r} is not a port. Give a whole number from 1 to 65535")
    return int(text)


def _prices(text: str) -> list[float]:
    pieces = [piece.strip() for piece in text.split(",") if piece.strip()]
    if any(len(piece) > 1 and piece[0] == "0" and piece[1].isdigit() for piece in pieces):
        raise argparse.ArgumentTypeError(f"{text!r} is unclear: commas separate the prices. Write them as in 1000,1200")
    return [_number(piece) for piece in pieces]
