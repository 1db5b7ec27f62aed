"""The stages of a step, and what the moves in each are for. A lesson gives the reason under `why_<key>`."""

from epure.geometry import Purpose

AXIS, HEAD, FLOW, VOLUME, LEVEL, POINT, MIDDLE = "αα′", "H_a", "ΔQ", "ΔV", "ΔZ", "B", "M"

start = Purpose("start", POINT)
inflow = Purpose("inflow", AXIS)
throttle = Purpose("throttle", HEAD)
strong_throttle = Purpose("strong_throttle", HEAD)
head = Purpose("head", HEAD)
triple_point = Purpose("triple_point", HEAD)
flow_change = Purpose("flow_change", FLOW)
branch_flows = Purpose("branch_flows", FLOW)
mean_inflow = Purpose("mean_inflow", VOLUME)
split = Purpose("split", VOLUME)
split_trial = Purpose("split_trial", VOLUME, trial=True)
weir = Purpose("weir", VOLUME)
weir_trial = Purpose("weir_trial", VOLUME, trial=True)
crest = Purpose("crest", VOLUME, trial=True)
spill = Purpose("spill", VOLUME)
volume = Purpose("volume", VOLUME)
level = Purpose("level", LEVEL)
new_point = Purpose("new_point", POINT)
midpoint = Purpose("midpoint", MIDDLE)
angle = Purpose("angle", MIDDLE)
eye = Purpose("eye", MIDDLE)
