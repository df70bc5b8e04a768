"""What all pages share: the content security policy, rate limits, problem pages and downloads."""
