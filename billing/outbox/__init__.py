"""Notes, in the transaction that issues a document, who is to hear of it."""
