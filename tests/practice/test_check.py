"""What `check` reads and says, in Python and in the notebook's boxes."""

import copy
import re
from fractions import Fraction

import pytest

from cglab import practice
from cglab._jupyter import WIDGET, keep_stills
from cglab.practice import problem as module
from cglab.practice.slips import SLIPS
from cglab.practice.typed import read

# A = [[4, -2], [-2, 8]], b = (8, 6), x0 = (2, 1). By hand: r0 = (-2, -2), alpha0 = 1/4,
# x1 = (5/2, 3/2), r1 = (-1, 1), beta1 = 1/4, p1 = (3/2, -1/2), alpha1 = 1/7.
PROBLEM = practice.cg(100)


@pytest.mark.parametrize(
    "text",
    [
        "-1/3",
        " - 1 / 3 ",
        "−1/3",
        "－１／３",
        "-0.3333",
        "-.333",
        "(-2/6)",
        "－０。３３３３",
        -1 / 3,
    ],
)
def test_ways_to_write_a_number(text):
    assert read(text, "a", 1)[0].equals(Fraction(-1, 3))


@pytest.mark.parametrize("x1", ["5/2 3/2", "（２．５，　１．５）", "[5/2; 1.5]", [2.5, "3/2"]])
def test_ways_to_write_a_vector(x1):
    assert PROBLEM.check(x1=x1).first_wrong is None


@pytest.mark.parametrize(
    ("text", "right"),
    [("0.1429", True), ("0.1428", True), ("0.143", True), ("0.1427", False), ("0.14", False)],
)
def test_a_decimal_may_be_rounded_or_cut_off(text, right):
    assert (PROBLEM.check(alpha1=text).first_wrong is None) == right


def test_a_short_decimal_is_not_called_a_mistake_of_arithmetic():
    assert "short decimal" in PROBLEM.check(alpha1="0.14").message


@pytest.mark.parametrize(
    "text",
    ["", "1/0", "1+1", "2**-2", "1 1/4", "0,25", "1²", "1e9999", "9" * 5000, "nan", None, "exit()"],
    ids=lambda text: str(text)[:9],
)
def test_anything_else_is_refused_by_name(text):
    with pytest.raises(ValueError, match="^alpha0 "):
        PROBLEM.check(alpha0=text)


def test_a_wrong_length_an_unknown_name_and_no_answer_are_refused():
    with pytest.raises(ValueError, match="x1 needs 2 numbers"):
        PROBLEM.check(x1="1, 2, 3")
    with pytest.raises(TypeError, match="no quantity beta0.*beta1"):
        PROBLEM.check(beta0=1)
    with pytest.raises(ValueError, match="at least one"):
        PROBLEM.check()


def test_the_first_wrong_one_is_first_in_the_algorithm():
    assert PROBLEM.check(p1=[9, 9], beta1=4, x1=[9, 9], alpha0="1/4").first_wrong == "x1"


def test_the_other_convention_is_followed_to_a_later_slip():
    verdict = PROBLEM.check(r0=[2, 2], p0=[2, 2], r1=[1, -1], beta1=4)
    assert (verdict.first_wrong, verdict.slips) == ("beta1", ("inverted",))
    assert "other convention" in verdict.message
    assert PROBLEM.check(r0=[2, 2], r1=[3, 5]).slips == ("sign",)
    assert PROBLEM.check(r0=[2, 2], p0=[-2, -2]).slips == ("uphill",)


def test_mixing_the_conventions_is_wrong():
    verdict = PROBLEM.check(r0=[-2, -2], r1=[1, -1])
    assert (verdict.first_wrong, verdict.slips) == ("r1", ("mixed_conventions",))


def test_no_reply_can_give_a_value_away():
    for text in [*SLIPS.values(), *module.REPLIES.values()]:
        assert not re.search(r"\d", re.sub(r"\(4\.14\)|IC\(0\)|k\+1", "", text)), text


def test_a_problem_can_be_copied_and_lacks_other_attributes():
    assert copy.deepcopy(PROBLEM).b.tolist() == [8, 6]
    assert not hasattr(PROBLEM, "M")


def test_the_boxes_check_reveal_and_move_on():
    statement, rows, buttons, reply, working = practice.sheet("cg2", 100).widget().children
    check, reveal, advance = buttons.children
    (beta,) = (box for box in rows.children if "beta" in box.description)
    for typed, said in ("", "at least one"), ("<b>", "cannot be read"), ("4", "upside down"):
        beta.value = typed
        check.click()
        assert said in reply.value
    beta.value = "1/4"
    check.click()
    reveal.click()
    assert "Right so far" in reply.value and r"\beta_1" in working.value
    advance.click()
    assert "problem 101" in statement.value
    assert {reply.value, working.value, *(box.value for box in rows.children)} == {""}


def test_a_sheet_is_saved_as_its_statement():
    data = {WIDGET: {}, "text/plain": repr(practice.sheet("ic0"))}
    keep_stills({"type": "notebook", "content": {"cells": [{"outputs": [{"data": data}]}]}})
    assert WIDGET not in data
