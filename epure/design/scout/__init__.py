"""Rough arithmetic on thousands of histories at once, to choose the few that are worth constructing.

It chooses levels, flows and instants. No figure of a verdict comes from it.
"""
