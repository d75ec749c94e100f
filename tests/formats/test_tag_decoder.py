"""From the values of tags to the states of equipment."""

import pytest

from interlock import load_yard
from interlock.formats.tag_decoder import TagDecoder
from interlock.formats.tags import read_tags
from tests.support import wired

#  A ── P ── B      S stands at the end of A
#        ╲── C
YARD = load_yard(wired("A.b P.toe, P.normal B.a, P.reverse C.a", "S A.b, SB B.b, SC C.b"))
POINT = "P,N,n,1 P,R,r,1"


def decoder(rows):
    text = "\n".join(["element,state,address,value", *rows.split()])
    return TagDecoder(YARD, read_tags(text.encode(), "tags.csv", YARD)[0].rows)


def poll(decoder, time=0, **values):
    for tag, value in values.items():
        assert decoder.put(tag, value)
    return ", ".join(f"{each.element} {each.state}" for each in decoder.changes(time))


@pytest.mark.parametrize(
    ("rows", "values", "expected"),
    [
        (POINT, {"n": 1, "r": 0}, "P N"),
        (POINT, {"n": False, "r": True}, "P R"),
        (POINT, {"n": 0, "r": 0}, "P moving"),
        (POINT, {"n": 1, "r": 1}, "P lost"),
        (POINT, {"n": 1, "r": None}, "P lost"),
        (POINT, {"n": 1}, "P N"),
        (POINT, {"n": 0}, ""),
        ("P,N,p,1 P,R,p,2 P,lost,p,4", {"p": 2}, "P R"),
        ("P,N,p,1 P,R,p,2 P,lost,p,4", {"p": 3}, "P moving"),
        ("P,N,p,1 P,R,p,2 P,lost,p,4", {"p": 4}, "P lost"),
        ("P,N,p,Left P,R,p,Right", {"p": "LEFT"}, "P N"),
        ("P,N,p,Left P,R,p,Right", {"p": 1}, "P lost"),
        ("A,occupied,a,0", {"a": "FALSE"}, "A occupied"),
        ("A,occupied,a,false", {"a": " 0.0"}, "A occupied"),
        ("A,occupied,a,0", {"a": "On"}, "A clear"),
        ("A,occupied,a,1e+00", {"a": "１"}, "A occupied"),
        ("A,occupied,a,0x10", {"a": 16}, "A occupied"),
        ("A,occupied,a,1", {"a": "bad"}, "A disturbed"),
        ("A,occupied,a,1", {"a": ""}, "A disturbed"),
        ("A,occupied,a,1", {"a": float("nan")}, "A disturbed"),
        ("A,clear,a,1", {"a": 0}, "A occupied"),
        ("A,clear,a,1 A,occupied,a,2", {"a": 3}, "A disturbed"),
        ("A,clear,a,1 A,occupied,b,1", {"a": 1, "b": 1}, "A disturbed"),
        ("A,disturbed,a,1", {"a": 0}, "A disturbed"),
        ("A,occupied,a,1 A,occupied,b,1", {"a": 0, "b": 1}, "A occupied"),
        ("A,occupied,a,1 B,occupied,a,0", {"a": 0}, "B occupied, A clear"),
        ("S,proceed,s,2 S,proceed,s,3", {"s": 3}, "S proceed"),
        ("S,proceed,s,2 S,proceed,s,3", {"s": 1}, "S stop"),
        ("S,proceed,s,1 S-SB,set,s,1", {"s": None}, "S unknown, S-SB unknown"),
        ("S-SB,set,s,1 S-SB,request,q,1", {"s": 0}, "S-SB unset"),
        ("P,fault,f,1", {"f": 1}, "P fault"),
        ("P,fault,f,1", {"f": 0}, "P repaired"),
        ("P,fault,f,1", {"f": None}, ""),
    ],
)
def test_values_give_states(rows, values, expected):
    assert poll(decoder(rows), **values) == expected


def test_only_changes_are_given_and_one_moment_is_taken_whole():
    point = decoder(POINT)
    poll(point, n=1, r=0)

    assert poll(point, n=True, r="0") == ""
    assert poll(point, r=1, n=0) == "P R"
    assert not point.put("other", 1)


def test_a_point_in_neither_position_is_lost_after_the_throw_timeout():
    point, timeout = decoder(POINT), YARD.rules.throw_timeout_seconds
    poll(point, 100, n=0, r=0)

    assert point.overdue(100 + timeout - 0.1) == []
    assert point.overdue(200) == [(100 + timeout, ("point", "P", "lost"))]
    assert poll(point, 201, n=0) == ""
    assert point.overdue(300) == []
    assert poll(point, 301, r=1) == "P R"


def test_a_throw_that_ends_is_never_overdue():
    point = decoder(POINT)
    poll(point, 0, n=0, r=0)
    poll(point, 4, r=1)

    assert point.overdue(100) == []


def test_a_point_is_detected_before_a_train_enters_and_thrown_after_it_leaves():
    yard = decoder(f"{POINT} A,occupied,a,1 P,occupied,p,1 B,occupied,b,1")
    poll(yard, a=1, p=0, b=0, n=0, r=0)

    assert poll(yard, a=0, p=1, n=1) == "P N, P occupied, A clear"
    assert poll(yard, n=0, r=1, p=0, b=1) == "B occupied, P clear, P R"


def test_an_enumeration_is_matched_by_name_or_number():
    point = decoder("P,N,p,LEFT P,R,p,2")
    point.name_values("p", {1: "Left", 2: "Right", 3: "NoEndPosition"})

    assert [poll(point, p=value) for value in (1, 3, 2)] == ["P N", "P moving", "P R"]
