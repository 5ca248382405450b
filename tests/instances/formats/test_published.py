"""The published formats, with small files made up for the purpose."""

import pytest

from instances import InputError, Instance, Job, read, read_all
from tests.instances.orders import CSV, refused

QUEIROGA = "  2\n  20\n 8 11 6 4 0\n 5 29 7 3 9\nEnd Problem Specification\n"
CHIANG = "3 2 4\n2   7  9\n\n 3 38 0.29\n 9 70 1.00\n\n 0 5 0.57\n 1 6 0.05\n"
# Instance k has the times 30 and 40, the weights 1 and 2, and the due dates k and 7.
LIBRARY = "".join(f" 30 40\n 1 2\n {k} 7\n" for k in range(1, 126))
TEXTS = {"queiroga": QUEIROGA, "chiang": CHIANG, "or-library": LIBRARY}


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_queiroga(load, notices, end):
    jobs = [Job("1", 0, 6, "1", 8, 4, 11), Job("2", 9, 7, "1", 5, 3, 29)]
    found = load(QUEIROGA.replace("\n", end), ".dat", format="queiroga")
    assert (found, notices) == (Instance(jobs, 20, name="orders", splitting=False), [])


def test_chiang(load, notices):
    # In floating point, 0.29 * 100 and 0.57 * 100 fall just short of 29 and 57.
    jobs = [
        *(Job("1", 3, 1, "1", 7, 29, 38), Job("2", 9, 1, "1", 7, 100, 70)),
        *(Job("3", 0, 1, "2", 9, 57, 5), Job("4", 1, 1, "2", 9, 5, 6)),
    ]
    assert load(CHIANG, ".txt", format="chiang") == Instance(jobs, 4, 10, "orders", 3, False)
    assert "multiplied by 100" in notices[0]
    load(CHIANG[:-2], ".txt", format="chiang")
    assert "check that its last number is complete" in notices[-1]


def test_or_library(load, notices):
    found = load(LIBRARY, ".txt", read_all, format="or-library", reactors=2)
    jobs = [Job("1", 0, 1, "1", 30, 1, 9), Job("2", 0, 1, "1", 40, 2, 7)]
    assert (len(found), found[8]) == (125, Instance(jobs, 1, 10, "orders-9", 2, False))
    assert notices == ["reactors 2 replaces the file's 1"]
    for pick in (9, "orders-9"):
        assert load(LIBRARY, ".txt", format="or-library", pick=pick, reactors=2) == found[8]


def test_due_dates_are_divided_only_on_request(load):
    found = load(LIBRARY, ".txt", format="or-library-parallel", pick=9, reactors=2)
    assert (found.name, [job.due for job in found.jobs]) == ("orders-9-m2", [4, 3])


def test_the_name_of_a_library_file_settles_its_size(tmp_path):
    for name in ("wt2.txt", "wt4.txt"):
        (tmp_path / name).write_text(LIBRARY.replace(" 1 2\n", " 1 99\n"))
    assert read(tmp_path / "wt2.txt", format="or-library", pick=1).jobs[1].weight == 99
    with refused("are not 125 instances of 4 jobs"):
        read_all(tmp_path / "wt4.txt", format="or-library")


@pytest.mark.parametrize("format", TEXTS)
def test_cut_files_and_other_formats_are_refused(load, format):
    words = TEXTS[format].split()
    cuts = [" ".join(words[:n]) for n in {*range(1, 20), 375, 744} if n < len(words)]
    others = [text for name, text in TEXTS.items() if name != format]
    for text in (*cuts, *others, TEXTS[format] + "0\n", CSV, " \n"):
        with pytest.raises(InputError, match=f"in the format {format}|is empty"):
            load(text, ".txt", read_all, format=format)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (QUEIROGA.replace("29", "-29"), {"format": "queiroga"}, "line 4: job 2's due must be"),
        (QUEIROGA.replace(" 7 ", " 27 "), {"format": "queiroga"}, "job '2' has volume 27"),
        (QUEIROGA.replace("2\n", "1\n"), {"format": "queiroga"}, "line 4 has '5' in place of"),
        ("9999999999 20", {"format": "queiroga"}, "the limit is 100,000"),
        (QUEIROGA, {"format": "queiroga", "splitting": True}, "take 8 and 5"),
        (CHIANG.replace("0.29", "0.295"), {"format": "chiang"}, "at most 2 decimals"),
        (LIBRARY, {"format": "or-library"}, "has 125 instances"),
        (LIBRARY, {"format": "or-library", "pick": 0}, "pick a number from 1 to 125"),
        (LIBRARY, {"format": "or-library-parallel"}, "give --reactors"),
        (LIBRARY, {"format": "orlib"}, "there is no format 'orlib'"),
        *((text, {}, "give --format") for text in TEXTS.values()),
    ],
    ids=lambda value: str(value)[:20],
)
def test_bad_files_and_requests_are_refused(load, text, options, message):
    with refused(message):
        load(text, ".txt", **options)
