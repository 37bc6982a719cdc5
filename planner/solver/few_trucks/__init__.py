"""Day-by-day searches for a few trucks a day, where the cost lies in choosing days and types and an LP guides poorly.

Both leave out truck limits, so the bound holds under any limits, and the beam's trucks are only a proposal.
"""
