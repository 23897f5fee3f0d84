"""How a chosen plan fares: its metrics, baselines, stress tests, ledger and guardrails."""
