"""Many scenarios at once: a plan numbers the points, workers solve them, and a CSV file takes the rows in order."""
