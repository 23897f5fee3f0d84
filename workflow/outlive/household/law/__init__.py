"""US law, as functions of a year, ages and amounts. Nothing here knows a household."""
