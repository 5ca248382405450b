"""The `reactorbench` command. Each command imports what is heavy itself, to keep --help quick."""

import os
import sys
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

from compare.cli.commands import (
    check,
    compare,
    example,
    explain,
    export,
    generate,
    report,
    reproduce,
    solve,
    validate,
    verify,
)
from compare.cli.exit_codes import Exit
from compare.presentation.terminal import tell
from instances import InputError


class _Commands(TyperGroup):
    def invoke(self, ctx: Any) -> Any:
        """The one place where errors become messages and exit codes."""
        try:
            return super().invoke(ctx)
        except BrokenPipeError:  # the reader has seen enough, as with `| head`
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            raise typer.Exit(Exit.CLOSED_PIPE) from None
        except (InputError, OSError) as error:
            tell(f"Error: {error}")
            raise typer.Exit(Exit.BAD_INPUT) from None
        except KeyboardInterrupt:
            tell("Interrupted.")
            raise typer.Exit(Exit.INTERRUPTED) from None


app = typer.Typer(
    cls=_Commands,
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,  # plain help is quicker, and brackets in it stay text
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
app.command()(compare.compare)
app.command()(solve.solve)
app.command()(check.check)
app.command()(verify.verify)
app.command()(example.example)
app.command()(generate.generate)
app.command()(validate.validate)
app.command()(report.report)
app.command()(explain.explain)
app.command()(export.export)
app.add_typer(reproduce.app, name="reproduce")


def _print_versions(asked: bool) -> None:
    if asked:
        from compare.runs.machine import versions

        users = {
            "numba": "bnb, bnb-fdlb, bnb-filb, heuristic",
            "pulp": "milp, milp-slots, milp-thesis",
            "highspy": "HiGHS: milp, milp-slots, milp-thesis",
            "ortools": "CP-SAT: cpsat, cpsat-intervals",
        }
        for package, version in versions().items():
            print(f"{package} {version}" + (f" ({users[package]})" if package in users else ""))
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool,
        typer.Option(
            "--version",
            callback=_print_versions,
            is_eager=True,
            help="List the versions of reactorbench and its solvers.",
        ),
    ] = False,
) -> None:
    """Schedule a batch reactor with a branch-and-bound, HiGHS and CP-SAT, and cross-check them."""


def main() -> None:
    if reconfigure := getattr(sys.stdout, "reconfigure", None):
        reconfigure(errors="backslashreplace")  # a name in any script, on any terminal
    app(prog_name="reactorbench")
