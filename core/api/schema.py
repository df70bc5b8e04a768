"""Describes the key and the error format in the OpenAPI schema."""

from typing import Any

from drf_spectacular.extensions import OpenApiAuthenticationExtension
from drf_spectacular.openapi import AutoSchema
from rest_framework import serializers
from rest_framework.permissions import SAFE_METHODS

from core.api.idempotency import HEADER, KEPT, KEY_PATTERN
from core.api.keys import right_for

IDEMPOTENCY_KEY = {
    "in": "header",
    "name": HEADER,
    "schema": {"type": "string", "pattern": KEY_PATTERN},
    "description": f"For {KEPT.days} days, the same request with this key gets the first answer and stores nothing.",
}


class ErrorDetailSerializer(serializers.Serializer[Any]):
    code = serializers.CharField()
    message = serializers.CharField()

    def get_fields(self) -> dict[str, Any]:
        # A serializer's own `fields` attribute rules out declaring this one.
        by_path = serializers.DictField(child=serializers.CharField(), required=False, help_text="Messages by field.")
        return super().get_fields() | {"fields": by_path}


class ErrorSerializer(serializers.Serializer[Any]):
    error = ErrorDetailSerializer()


class SchemaWithErrors(AutoSchema):
    def get_operation(self, *args: Any, **options: Any) -> Any:
        operation = super().get_operation(*args, **options)
        if operation:
            right = f"Needs the right `{right_for(self.view, self.method)}`."
            operation["description"] = f"{operation.get('description', '')}\n\n{right}".strip()
            if self.method not in SAFE_METHODS:
                operation.setdefault("parameters", []).append(IDEMPOTENCY_KEY)
            error = self.resolve_serializer(ErrorSerializer(), "response").ref
            operation["responses"]["default"] = {
                "description": "Any failure. The status and `code` say which.",
                "content": {"application/json": {"schema": error}},
            }
        return operation


class ApiKeyScheme(OpenApiAuthenticationExtension):
    target_class = "core.api.keys.ApiKeyAuthentication"
    name = "ApiKey"

    def get_security_definition(self, auto_schema: AutoSchema) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer", "description": "The key that the billing staff gave you."}
