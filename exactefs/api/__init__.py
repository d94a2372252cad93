"""One door for each question. Each decides once between numbers and formulas."""
