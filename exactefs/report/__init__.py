"""Results for people: terminal, LaTeX, HTML and pictures."""
