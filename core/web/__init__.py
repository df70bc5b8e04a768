"""What guards every page: the content security policy and the rate limits."""
