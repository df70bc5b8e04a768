"""Takes in meter files and partners' readings: checks them, stores them, and reports on them."""
