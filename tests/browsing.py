"""Submits an admin page's form as a browser would."""

from lxml import html

from core.admin.display import admin_url, record_url


def text_of(response):
    return " ".join(html.fromstring(response.content.decode()).get_element_by_id("main").text_content().split())


def filled_in(response, form=0):
    """What the browser would send from this page."""
    main = html.fromstring(response.content.decode()).get_element_by_id("content")
    values = {}
    for name, value in main.xpath(".//form[@method='post']")[form].form_values():
        if "__prefix__" not in name:
            values.setdefault(name, []).append(value.removeprefix("\n"))
    return values


def submit(client, url, changes=None, follow=False):
    return client.post(url, filled_in(client.get(url)) | (changes or {}), follow=follow)


def new_row(prefix, index, **values):
    return {f"{prefix}-TOTAL_FORMS": index + 1} | {f"{prefix}-{index}-{name}": value for name, value in values.items()}


def delete_selected(client, *records):
    chosen = {"action": "delete_selected", "post": "yes", "_selected_action": [record.pk for record in records]}
    return client.post(admin_url(type(records[0])), chosen, follow=True)


def history_of(client, record):
    return text_of(client.get(record_url(record, "history")))
