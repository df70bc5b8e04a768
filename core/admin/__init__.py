from core.admin import access, jobs, parties, users

__all__ = ["access", "jobs", "parties", "users"]
