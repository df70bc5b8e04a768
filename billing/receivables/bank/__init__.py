"""Bank statements and what is booked from them."""
