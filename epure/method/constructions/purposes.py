"""The stages of a step, and what the moves in each are for. A lesson gives the reason under `why_<key>`."""

from epure.geometry import Purpose

AXIS, HEAD, FLOW, VOLUME, LEVEL, POINT, MIDDLE = "αα′", "H_a", "ΔQ", "ΔV", "ΔZ", "B", "M"

start = Purpose("start", POINT)
axis = Purpose("axis", AXIS)
working_point = Purpose("working_point", AXIS)
working_head = Purpose("working_head", AXIS)
carried_flow = Purpose("carried_flow", AXIS)
turbine_trial = Purpose("turbine_trial", AXIS, trial=True)
carried_head = Purpose("carried_head", HEAD)
throttle = Purpose("throttle", HEAD)
head = Purpose("head", HEAD)
triple_point = Purpose("triple_point", HEAD)
throttled_flow = Purpose("throttled_flow", FLOW)
flow_change = Purpose("flow_change", FLOW)
branch_flows = Purpose("branch_flows", FLOW)
by_difference = Purpose("by_difference", FLOW)
by_sum = Purpose("by_sum", FLOW)
mean_inflow = Purpose("mean_inflow", VOLUME)
split = Purpose("split", VOLUME)
split_by_storage = Purpose("split_by_storage", VOLUME)
weir = Purpose("weir", VOLUME)
weir_by_storage = Purpose("weir_by_storage", VOLUME)
drowned = Purpose("drowned", VOLUME, trial=True)
brook = Purpose("brook", VOLUME)
spill = Purpose("spill", VOLUME)
volume = Purpose("volume", VOLUME)
level = Purpose("level", LEVEL)
new_point = Purpose("new_point", POINT)
midpoint = Purpose("midpoint", MIDDLE)
angle = Purpose("angle", MIDDLE)
eye = Purpose("eye", MIDDLE)

# Where a stage has several purposes, the first of these is the one that a lesson gives as its reason.
CHIEF = (
    drowned,
    weir_by_storage,
    weir,
    split_by_storage,
    split,
    throttled_flow,
    triple_point,
    branch_flows,
    throttle,
    working_head,
    working_point,
)
