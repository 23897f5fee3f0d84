"""US income tax, and the three kinds of account. docs/taxes.md gives the rules and the method."""
