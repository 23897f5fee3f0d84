"""The yearly check-up: from last year's plan and today's balances to this year's household."""
