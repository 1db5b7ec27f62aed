"""Checks that the table leads where the task says, and that the key answers what the task asks."""

import re

from tests.student.fault import Fault
from tests.student.ink import NUMBER, number


def check_task(handout):
    task = re.search(rf"draw (\d+) segments?, to t = ({NUMBER}) s\..* Then give (.+?)\.", handout.task)
    if not task:
        raise Fault(f"cannot understand the task “{handout.task}”")
    rows = [row for name, row in handout.key.items() if not name.endswith("a")]
    if list(handout.table) != list(handout.key):
        raise Fault("the key's rows are not the table's")
    if (len(rows), number(rows[-1]["t"])) != (int(task[1]), number(task[2])):
        raise Fault("the table does not end where the task does")
    for question in task[3].split(", and "):
        if re.fullmatch("the flow and the (levels?|heads?) at the end", question):
            _check_end(handout.answers, rows[-1])
        elif asked := re.fullmatch(r"the .*first (peak|trough)", question):
            _check_turn(handout.answers, rows, asked[1])
        else:
            raise Fault(f"cannot understand the question “{question}”")


def _check_end(answers, last):
    for column in last:
        if re.fullmatch("t|Q1|Z[′″]?", column):
            answer = re.search(rf"\b{column} = ({NUMBER})", answers)
            if not answer or number(answer[1]) != number(last[column]):
                raise Fault(f"the key does not give the last row's {column}: “{answers}”")


def _check_turn(answers, rows, kind):
    """The answer is that of a row where the tank's level turns."""
    verb = "peaks at" if kind == "peak" else "falls to"
    answer = re.search(rf"{verb} ({NUMBER}) m, at ({NUMBER}) s", answers)
    if not answer:
        raise Fault(f"the key does not give the {kind}: “{answers}”")
    levels = {number(row["t"]): number(row.get("Z") or row["Z″"]) for row in rows}
    level, time = map(number, answer.groups())
    near = [each for each in levels if abs(each - time) <= 0.005 * time]
    times = list(levels)
    if not near or levels[near[0]] != level:
        raise Fault(f"the {kind} is in no row of the table: “{answers}”")
    k = times.index(near[0])
    around = [levels[each] for each in times[max(0, k - 1) : k + 2]]
    if k == len(times) - 1 or level != (max if kind == "peak" else min)(around):
        raise Fault(f"the table does not show the {kind}: “{answers}”")
