"""Files are read back by code that knows nothing of this project."""

import re

import highspy
import pytest
from google.protobuf import text_format
from ortools.sat import cp_model_pb2
from ortools.sat.python import cp_model

from instances import InputError, Instance, Job
from milp.export import write
from tests.cases import make
from tests.dated import BOOK
from tests.milp.support import LARGE_VOLUMES, SPLIT, TWO_FAMILIES, rescaled

IN_SECONDS = rescaled(TWO_FAMILIES, shift=1_700_000_000, time=360, volume=1000)
CASES = [(SPLIT, 5281), (IN_SECONDS, 2590 * 360 * 1000)]


def optimum_by_highs(path):
    highs = highspy.Highs()
    highs.silent()
    assert highs.readModel(str(path)) == highspy.HighsStatus.kOk
    highs.setOptionValue("mip_rel_gap", 0.0)
    highs.run()
    assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return highs.getObjectiveValue()


@pytest.mark.parametrize("suffix", [".lp", ".mps"])
@pytest.mark.parametrize("model", ["milp-thesis", "milp", "milp-slots"])
def test_highs_alone_reads_the_true_optimum(tmp_path, model, suffix):
    for instance, best in CASES:
        write(instance, model, tmp_path / f"model{suffix}")
        assert optimum_by_highs(tmp_path / f"model{suffix}") == pytest.approx(best, rel=1e-7)


@pytest.mark.parametrize("suffix", [".pb", ".pbtxt"])
@pytest.mark.parametrize("name", ["cpsat", "cpsat-intervals"])
def test_cp_sat_alone_reads_the_true_optimum(tmp_path, name, suffix):
    for instance, best in CASES:
        path = tmp_path / f"model{suffix}"
        write(instance, name, path)
        if suffix == ".pb":
            proto = cp_model_pb2.CpModelProto.FromString(path.read_bytes())
        else:
            proto = text_format.Parse(path.read_text(), cp_model_pb2.CpModelProto())
        model, solver = cp_model.CpModel(), cp_model.CpSolver()
        assert model.proto.parse_text_format(text_format.MessageToString(proto))
        solver.parameters.num_workers = 1
        solver.parameters.catch_sigint_signal = False
        assert solver.solve(model) == cp_model.OPTIMAL
        assert solver.objective_value == best


def test_the_lindo_file_holds_the_same_model(tmp_path):
    """LINDO's syntax is so near the LP format that a change of keywords lets HiGHS read it."""
    for instance, best in CASES:
        write(instance, "milp-thesis", tmp_path / "model.ltx")
        text = re.sub(r"(?m)^!.*\n", "", (tmp_path / "model.ltx").read_text())
        rows, declarations = text.split("END\n")
        assert max(map(len, re.findall(r"[A-Z]\w*", text))) <= 8
        assert not re.search(r"\d[eE]|[*()]", text)
        bounds = [f"{name} <= {most}" for name, most in re.findall(r"SUB (\S+) (\S+)", text)]
        binaries = re.findall(r"INT (\S+)", text)
        assert len(bounds) + len(binaries) == len(declarations.splitlines())
        (tmp_path / "same.lp").write_text(
            "\n".join([rows, "Bounds", *bounds, "Binaries", *binaries, "End\n"])
        )
        assert optimum_by_highs(tmp_path / "same.lp") == pytest.approx(best, rel=1e-7)


def test_names_are_readable_and_hold_no_text_of_the_users(tmp_path):
    jobs = [Job("R-1", 3, 60, "acid\nEnd"), Job("R_1", 3, 70, "acid\nEnd")]
    write(Instance(jobs, name="acid run"), "milp-thesis", tmp_path / "model.lp", rescale=False)
    text = (tmp_path / "model.lp").read_text()
    assert "volume_2: X_2_1 + X_2_2 = 70" in text
    assert "acid" not in text
    assert optimum_by_highs(tmp_path / "model.lp") == pytest.approx(70 * 10 + 60 * 20)


def test_a_file_gives_its_units_and_warns_of_an_unsafe_m(tmp_path):
    write(IN_SECONDS, "milp-thesis", tmp_path / "scaled.lp")
    write(rescaled(TWO_FAMILIES, time=3600), "milp-thesis", tmp_path / "own.lp", rescale=False)
    assert "Time t is 1700000000 + 3600 * t" in (tmp_path / "scaled.lp").read_text()
    assert "Warning" not in (tmp_path / "scaled.lp").read_text()
    assert "numerically unsafe" in (tmp_path / "own.lp").read_text()


def test_no_line_of_a_lindo_file_is_wide_not_even_a_comment(tmp_path):
    write(LARGE_VOLUMES, "milp-thesis", tmp_path / "model.ltx")
    text = (tmp_path / "model.ltx").read_text()
    assert "! Warning" in text
    assert max(map(len, text.splitlines())) <= 70


def test_the_warning_is_about_the_costs_that_the_file_holds(tmp_path):
    """The solver's costs are small here, but the file's are in the instance's units."""
    write(rescaled(SPLIT, time=3600, volume=10**6), "milp", tmp_path / "model.lp")
    assert "Warning: a cost of" in (tmp_path / "model.lp").read_text()


@pytest.mark.parametrize("name", ["model.pb", "model.pbtxt"])
def test_a_file_for_cp_sat_warns_outside_its_range(tmp_path, name):
    for instance, warned in (SPLIT, False), (LARGE_VOLUMES, True):
        write(instance, "cpsat", tmp_path / name)
        assert (b"numerically unsafe" in (tmp_path / name).read_bytes()) == warned


@pytest.mark.parametrize(
    ("instance", "model", "name", "message"),
    [
        (SPLIT, "bnb", "a.lp", "no model 'bnb'"),
        (SPLIT, "cpsat", "a.lp", "must end in .pb or .pbtxt"),
        (SPLIT, "milp", "a.ltx", "must end in .lp or .mps"),
        (SPLIT, "milp", "missing/a.lp", "cannot write"),
        (make((0, 77, "a"), (1, 2, "b"), processing_time=10**12 + 1), "milp", "a.lp", "round"),
        (rescaled(SPLIT, time=10**9, volume=10**9), "milp", "a.lp", "too large for HiGHS"),
    ],
)
def test_what_cannot_be_written_is_refused(tmp_path, instance, model, name, message):
    with pytest.raises(InputError, match=message):
        write(instance, model, tmp_path / name)
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    ("declared", "message"),
    [
        ("no-reactors", "unknown feature 'no-reactors'"),
        ("small", "unknown"),
        ("weights", "not declared"),
    ],
)
def test_a_declaration_is_read_by_whole_names(declared, message, tmp_path):
    def build(instance):
        raise AssertionError("it is refused before it is built")

    build.features = declared
    with pytest.raises(InputError, match=message):
        write(Instance([Job("a", 0, 1, "x")], reactors=2), build, tmp_path / "model.lp")


def test_an_order_books_file_says_what_its_numbers_are_worth(tmp_path):
    write(BOOK, "milp", tmp_path / "model.lp")
    steps = "multiply a time by 1/60, a volume by 1/10 and the objective by 1/600"
    assert steps in (tmp_path / "model.lp").read_text()
