"""The points and lengths of a step, in the article's letters wherever it has one."""

from epure.geometry import Measure, Name, Shown

A, B, B_PRIME, B_TANK = (Name(text, Measure.STATE) for text in ("A", "B", "B′", "B″"))
M = Name("M", Measure.STATE, Shown.LETTER)
a, a1, i, B0, P = (Name(text, Measure.LEVEL, Shown.LETTER) for text in ("a", "a₁", "i", "B₀", "P"))
K, c, d, N, S, s, D = (Name(text, shown=Shown.LETTER) for text in "KcdNSsD")
DELTA, SUM = Name("δδ′", shown=Shown.LETTER), Name("d′ + d″", shown=Shown.LETTER)
h, f = Name("h", shown=Shown.LAID_OFF), Name("f", shown=Shown.LAID_OFF)
g = Name("g", Measure.LEVEL, Shown.RISE)
b, e, j, k, n, p, q, r, u, w = map(Name, "bejknpqruw")
d_BRANCH = Name("d")

H_a, h_a = Name("H_a", Measure.HEIGHT, Shown.ARROW), Name("h_a", Measure.HEIGHT, Shown.ARROW)
R1, R2 = Name("R₁", Measure.LOSS, Shown.ARROW), Name("R₂", Measure.LOSS, Shown.ARROW)
dQ, dq, Q2_PART = (Name(text, Measure.FLOW, Shown.ARROW) for text in ("ΔQ", "Δq", "Q₂"))
Q2, q_BRANCH = Name("Q₂", Measure.FLOW), Name("q", Measure.FLOW)
dV, dV_SPILLED = Name("ΔV", Measure.VOLUME, Shown.ARROW), Name("ΔV_d", Measure.VOLUME)
