"""The options that every command has for reading an instance."""

from dataclasses import fields
from inspect import signature
from typing import get_args

import pytest
from typer.main import get_command

from compare.cli import app
from compare.cli.instance_argument import read_instance, read_instances
from compare.cli.options import Reading
from instances import generate, read, sample
from instances.formats.published import FORMATS
from tests.compare.support import invoke
from tests.instances.formats.test_published import LIBRARY
from tests.instances.orders import refused


def test_every_command_with_an_instance_has_every_keyword_of_read():
    keywords = set(signature(read).parameters) - {"path", "notify"}
    for name in ("solve", "compare", "check", "verify", "export", "explain"):
        assert keywords <= {option.name for option in get_command(app).commands[name].params}
    (annotation,) = (field.type for field in fields(Reading) if field.name == "format")
    assert get_args(get_args(get_args(annotation)[0])[0]) == tuple(FORMATS)


def test_flags_apply_before_the_instance_is_judged(tmp_path):
    book, plan = tmp_path / "book.csv", tmp_path / "plan.csv"
    book.write_text("job,release,volume,family,p,due\nA,0,5,x,4,1\nB,0,2,x,9,20\n")
    plan.write_text("start,family,job,volume,end,reactor\n0,x,A,5,4,1\n0,x,B,2,8,2\n")
    assert "use --no-splitting" in invoke("check", book, plan).stderr
    flags = ("--no-splitting", "--reactors", "2")
    result = invoke("check", book, plan, *flags)
    assert "objective 15 (volume-weighted tardiness)" in result.stdout  # A is 3 late
    assert "row 3 has '8' for 9" in result.stderr
    result = invoke("check", book, plan, *flags, "--objective", "flow-time")
    assert "objective 38 (volume-weighted flow time)" in result.stdout  # 5 * 4 + 2 * 9


def test_the_sample_and_sets_keep_their_jobs(capsys):
    reading = Reading(reactors=3, splitting=False)
    for source, own in (("sample", sample()), ("J5/F2/M/A/R2", generate("J5/F2/M/A/R2", 1)[0])):
        found = read_instance(source, reading)
        assert (found.jobs, found.reactors, found.splitting) == (own.jobs, 3, False)
    assert capsys.readouterr().err == "J5/F2/M/A/R2: reactors 3 replaces the set's 2\n"
    with refused("are for files"):
        read_instance("sample", Reading(format="chiang"))


def test_generate_writes_the_settings(tmp_path):
    flags = ("--format", "csv", "--reactors", "2", "--processing-time", "3", "--count", "1")
    assert invoke("generate", "J5/F2/M/A/T", "--out", tmp_path, *flags).exit_code == 0
    found = read(tmp_path / "J5-F2-M-A-T-01.csv")
    assert (found.reactors, found.processing_time, found.objective) == (2, 3, "tardiness")


@pytest.mark.parametrize("name", ["wt2.txt", ""])
def test_a_file_of_many_instances(tmp_path, name):
    (tmp_path / "wt2.txt").write_text(LIBRARY)
    (tmp_path / "README.md").write_text("Made up.")
    source = str(tmp_path / name)
    assert len(read_instances(source, Reading(format="or-library"))) == 125
    assert read_instance(source, Reading(format="or-library", pick="7")).name == "wt2-7"
    with refused("this command takes one" + "; choose it with --pick 1" * bool(name)):
        read_instance(source, Reading(format="or-library"))
