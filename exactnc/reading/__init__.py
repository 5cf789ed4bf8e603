"""Files, number syntax and Python objects, turned into a Scenario."""
