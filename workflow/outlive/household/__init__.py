"""The planner, which makes a plan for a real household. `plan.py` is the way in.

Its stages are law, schema, model, engine, optimize, evaluate, result and report. Each imports only from
those before it. docs/architecture.md says where a change belongs.
"""
