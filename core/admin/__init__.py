from core.admin import access, jobs, parties

__all__ = ["access", "jobs", "parties"]
