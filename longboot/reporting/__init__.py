"""Reading a study's results and showing them."""
