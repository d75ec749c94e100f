"""A live yard's trains, with or without a day: following them, naming them, and advising them."""
