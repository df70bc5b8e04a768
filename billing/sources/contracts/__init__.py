"""Works out the invoices that stored contracts are due."""
