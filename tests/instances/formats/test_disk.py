"""Paths, limits and safe writing."""

import csv
import errno
import os
import sys
from dataclasses import replace

import pytest
from openpyxl import load_workbook

from instances import Instance, Job, read, write
from instances.formats.cells import safe_cell
from instances.formats.limits import MAX_BYTES
from instances.formats.xlsx import reader, worksheet
from tests.instances.orders import CSV, ORDERS, ROWS, refused, with_sheet, workbook

posix = pytest.mark.skipif(sys.platform != "linux", reason="needs links, modes and raw names")


def test_missing_empty_and_foreign_files(tmp_path, load):
    with refused("gone.csv: no such file"):
        read(tmp_path / "gone.csv")
    with refused("this is a folder"):
        read(tmp_path)
    for suffix in (".json", ".csv", ".xlsx"):
        with refused(f"orders{suffix}: the file is empty"):
            load(b"", suffix)
    with refused("unknown file type; save it as one of .json, .csv, .tsv, .xlsx"):
        load(CSV, ".ods")


def test_a_huge_file_is_refused(tmp_path):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(MAX_BYTES + 1)
    with refused("the limit is 100,000,000 bytes"):
        read(tmp_path / "huge.csv")


@pytest.mark.parametrize(
    ("make", "suffix", "message"),
    [
        (lambda: "r,v,f\n" + "x,x,x\n" * 100_001, ".csv", "100,001 jobs; the limit is 100,000"),
        (lambda: "r,v,f\n" + "x,x,x\n" * 500_000, ".csv", "the limit is 100,000 jobs"),
        (lambda: CSV + "\n" * 1_200_000, ".csv", "1,200,000 rows"),
        (lambda: "x," * 110_001, ".csv", "110,000 columns"),
        (lambda: CSV + "," * 10_000_000, ".csv", "10,000,000 cells"),
        (lambda: '{"capacity":1,"p":1,"jobs":[0' + ",0" * 100_000 + "]}", ".json", "100,001 jobs"),
        (lambda: "[" + '{"release":0},' * 100_001, ".json", "the limit is 100,000 jobs"),
        (lambda: "[" + "0," * 10_000_000, ".json", "10,000,000 values"),
        (lambda: "{" + ",".join(f'"k{i}":0' for i in range(1001)) + "}", ".json", "1,000 keys"),
        (lambda: "[" * 32 + "]" * 32, ".json", "must be an object"),
        (lambda: "[" * 33 + "]" * 33, ".json", "the limit is 32 levels"),
        (lambda: "[" * 200_000 + "]" * 200_000, ".json", "the limit is 32 levels"),
    ],
)
def test_limits_are_checked_before_the_content(load, make, suffix, message):
    with refused(message):
        load(make(), suffix)


def test_a_small_workbook_cannot_ask_for_much(load, monkeypatch):
    monkeypatch.setattr(reader, "MAX_BYTES", 100_000)
    monkeypatch.setattr(worksheet, "MAX_ROWS", 1000)
    with refused("100,000 bytes, once unpacked"):
        load(with_sheet(workbook(ROWS), lambda xml: xml + b" " * 100_000), ".xlsx")
    far = with_sheet(workbook(ROWS), lambda xml: xml.replace(b'row r="4"', b'row r="9999999999"'))
    with refused("1,000 rows"):
        load(far, ".xlsx")


def test_a_table_has_extra_columns_only_when_it_needs_them(tmp_path):
    path = tmp_path / "orders.csv"
    write(ORDERS, path)
    assert path.read_bytes() == CSV.encode()
    write(replace(ORDERS, capacity=60, name="Süß"), path)
    heading = "\ufeffjob,release,volume,family,capacity,instance\nA,2,50,1,60,Süß\n"
    assert path.read_text("utf-8").startswith(heading)


def test_text_never_becomes_a_formula(tmp_path):
    texts = ["=1+1", "+1", "-1", "@SUM(A1)"]
    instance = Instance([Job(text, 0, 1, text) for text in texts], name="a")
    write(instance, tmp_path / "a.csv")
    rows = csv.DictReader((tmp_path / "a.csv").read_text().splitlines())
    assert [row["family"] for row in rows] == ["'" + text for text in texts]
    write(instance, tmp_path / "a.xlsx")
    cells = load_workbook(tmp_path / "a.xlsx").active["A"][1:]
    assert [(cell.value, cell.data_type) for cell in cells] == [(text, "s") for text in texts]
    assert [safe_cell(v) for v in (-1, 0.5, None, "\t=1", "a=1")] == [
        "-1",
        "0.5",
        "",
        "'\t=1",
        "a=1",
    ]


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    path = tmp_path / "orders.csv"
    path.write_text("old")
    monkeypatch.setattr(os, "fsync", full)
    with refused("orders.csv: No space left on device"):
        write(ORDERS, path)
    assert (path.read_text(), list(tmp_path.iterdir())) == ("old", [path])


def test_impossible_targets_are_refused(tmp_path):
    (tmp_path / "folder.json").mkdir()
    for name in ("a.pdf", "gone/a.csv", "folder.json"):
        with refused(f"cannot write {tmp_path / name}"):
            write(ORDERS, tmp_path / name)


@posix
def test_writing_keeps_links_and_modes(tmp_path):
    target, link = tmp_path / "target.json", tmp_path / "link.json"
    target.touch(0o600)
    link.symlink_to(target)
    write(ORDERS, link)
    assert (link.is_symlink(), target.stat().st_mode & 0o777, read(target)) == (True, 0o600, ORDERS)


@posix
@pytest.mark.parametrize(("stem", "name"), [(b"a\xff\x1b", "a\ufffd\\x1b"), (b" ", "instance")])
def test_any_file_name_gives_a_usable_name(tmp_path, stem, name):
    path = tmp_path / os.fsdecode(stem + b".csv")
    path.write_text(CSV)
    assert read(path).name == name
