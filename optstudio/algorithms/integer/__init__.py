"""Integer linear programs: branch and bound, and cutting planes."""
