"""One goal by any means: cases, equations, contradiction and induction. `tactics` lists them."""
