"""`audit`: each claim of a file goes to the function that decides its kind. Prints nothing."""
