from core.admin import access, history, jobs, parties, users

__all__ = ["access", "history", "jobs", "parties", "users"]
