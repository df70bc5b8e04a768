"""What every API route shares: keys, JSON, language, lists and errors. config/api.py puts them in force."""
