"""Works out the invoices for booked capacity, cross-border storage use and connections."""
