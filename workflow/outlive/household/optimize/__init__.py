"""The search for the claiming ages, the annuity and the withdrawal rule."""
