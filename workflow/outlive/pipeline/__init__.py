"""What the rules in rules/ and the scripts in workflow/scripts/ share."""
