"""How people get in: invitations, password links, the second factor and the lock after failed logins."""
