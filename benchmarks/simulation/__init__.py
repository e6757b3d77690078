"""Made-up students and a marker, for the grading benchmark and for the grader's tests."""
