"""The points, lengths and lines that one row has named so far."""

import numpy as np

from tests.student.fault import Fault


class Names:
    def __init__(self, paper, given, from_trial):
        self.paper, self.from_trial = paper, from_trial
        self.known = {name: ("point", point) for name, point in given.items()}
        self.unused = set()

    def define(self, kind, name, value):
        if kind == "point" and not ((value >= 0) & (value <= self.paper)).all():
            raise Fault(f"{name} is off the paper")
        if name in self.known:
            if self.known[name][0] != kind or not np.allclose(self.known[name][1], value, rtol=0, atol=1e-9):
                raise Fault(f"{name} already means something else")
        else:
            self.known[name] = kind, value
            self.unused.add(name)

    def get(self, kind, name):
        if name not in self.known and kind == "point" and name in self.from_trial:
            return self.from_trial[name]
        if self.known.get(name, [None])[0] != kind:
            raise Fault(f"no {kind} is called {name}")
        self.unused.discard(name)
        return self.known[name][1]
