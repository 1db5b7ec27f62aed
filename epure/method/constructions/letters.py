"""The points and lengths of a step, in the article's letters wherever it has one."""

from epure.geometry import Measure, Name, Shown

A, B, B_PRIME, B_TANK = (Name(text, Measure.STATE) for text in ("A", "B", "B′", "B″"))
M = Name("M", Measure.STATE, Shown.LETTER)
M_TANK, A_BRANCH, M_BRANCH, B_BRANCH = (Name(text, Measure.STATE) for text in ("M″", "A_q", "M_q", "B_q"))
a, a1, A1, i, B0, P = (Name(text, Measure.LEVEL, Shown.LETTER) for text in ("a", "a₁", "A₁", "i", "B₀", "P"))
K, c, d, S, D, S_MAIN = (Name(text, shown=Shown.LETTER) for text in (*"KcdSD", "S″"))
AXIS, DELTA, SUM = Name("αα′"), Name("δδ′", shown=Shown.LETTER), Name("d′ + d″", shown=Shown.LETTER)
BROOK_AXIS, FOOT = Name("ββ′", shown=Shown.LETTER), Name("α′")
d_BRANCH, e, o, s, n, z = map(Name, "deosnz")
# On each numbered curve, u is where a length is laid off, and w what is then found on the curve.
u1, w1, y1, w2 = map(Name, ("u₁", "w₁", "y₁", "w₂"))
u2, u4, DROP = (Name(text, shown=Shown.LAID_OFF) for text in ("u₂", "u₄", "y₁"))
w4 = Name("w₄", Measure.LEVEL, Shown.RISE)
# These stand in the Q–Z plane, which must make room for them. A lesson numbers those with no letter.
b, j, m, y, u5, SPOT = (Name(text, Measure.LEVEL) for text in ("b", "j", "m", "y", "u₅", ""))
N, T, w5 = (Name(text, Measure.LEVEL, Shown.LETTER) for text in ("N", "T", "w₅"))

H_a, h_a = Name("H_a", Measure.HEIGHT, Shown.ARROW), Name("h_a", Measure.HEIGHT, Shown.ARROW)
R1, R2 = Name("R₁", Measure.LOSS, Shown.ARROW), Name("R₂", Measure.LOSS, Shown.ARROW)
R2_REDUCED = Name("R₂/n", shown=Shown.ARROW)
dQ, dq, Q2_PART = (Name(text, Measure.FLOW, Shown.ARROW) for text in ("ΔQ", "Δq", "Q₂"))
q, Q2, Q_KEPT, Q_SPILLED, Q_SHIFT = (Name(text, Measure.FLOW) for text in ("q", "Q₂", "Q_k", "Q_d", "δQ"))
dV = Name("ΔV", Measure.VOLUME, Shown.ARROW)
dV_SPILLED = Name("ΔV_d", Measure.VOLUME)
dV_IN = Name("cd", Measure.VOLUME)
# These pass between the sheets of a network. Each counts from the steady start.
CARRIED_HEAD, BALANCE = (Name(text, Measure.HEIGHT, Shown.ARROW) for text in ("δH", "h"))
CARRIED_FLOW, TURBINE_FLOW = (Name(text, Measure.FLOW, Shown.ARROW) for text in ("δq", "δT"))


def prime(index: int) -> str:
    """What tells the point of one branch from the others."""
    return "″" * ((index + 1) // 2) + "′" * ((index + 1) % 2)


def subscript(number: int) -> str:
    return "".join("₀₁₂₃₄₅₆₇₈₉"[int(digit)] for digit in str(number))
