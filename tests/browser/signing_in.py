def sign_in(page, site, client):
    """Gives the browser the session of a test client that is logged in."""
    page.context.clear_cookies()
    page.context.add_cookies([{"name": "sessionid", "value": client.cookies["sessionid"].value, "url": site}])
