"""A case: what is known at one point of a proof. `cases` joins the parts."""
