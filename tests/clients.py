from django.test import Client

from core.models import ApiKey, Membership, Right, User


def secret_for(party, rights=Right):
    return ApiKey.objects.create_key(name="test", party=party, rights=list(rights))[1]


def client_for(party, rights=Right):
    return Client(headers={"Authorization": f"Api-Key {secret_for(party, rights)}"})


def member_of(*parties, language="en"):
    user = User.objects.create(username=f"member-{User.objects.count()}")
    Membership.objects.bulk_create(Membership(user=user, party=party) for party in parties)
    client = Client(headers={"Accept-Language": language})
    client.force_login(user)
    return client


def send(client, path, body, method="post", **headers):
    return getattr(client, method)(f"/api/v1/{path}", body, content_type="application/json", headers=headers)


def results(client, path, **query):
    return client.get(f"/api/v1/{path}", query).json()["results"]


def faults(response):
    assert response.status_code == 400, response.text
    return response.json()["error"]["fields"]
