from base64 import b32decode

from django_otp.oath import totp

PASSWORD = "long-enough-4711"


def log_in(client, password=PASSWORD, *, name="anna", page="/portal/login/", **options):
    return client.post(page, {"username": name, "password": password}, **options)


def app_code(secret, steps_ahead=0):
    """What an authenticator app shows for the key as the page prints it."""
    return f"{totp(b32decode(secret.replace(' ', '')), drift=steps_ahead):06}"
