"""Settings of the REST API."""

from typing import Any

REST_FRAMEWORK: dict[str, Any] = {
    "DEFAULT_AUTHENTICATION_CLASSES": ["core.api.keys.ApiKeyAuthentication"],
    "DEFAULT_PERMISSION_CLASSES": ["core.api.keys.HasRight"],
    "DEFAULT_THROTTLE_CLASSES": ["core.api.throttling.RateLimit"],
    "DEFAULT_METADATA_CLASS": None,
    "DEFAULT_PARSER_CLASSES": ["core.api.exact_json.ExactJsonParser"],
    "DEFAULT_RENDERER_CLASSES": ["core.api.exact_json.ExactJsonRenderer"],
    "DEFAULT_CONTENT_NEGOTIATION_CLASS": "core.api.negotiation.LanguageNegotiation",
    "DEFAULT_FILTER_BACKENDS": ["core.api.lists.StrictFilters"],
    "DEFAULT_PAGINATION_CLASS": "core.api.lists.CursorPages",
    "DEFAULT_SCHEMA_CLASS": "core.api.schema.SchemaWithErrors",
    "EXCEPTION_HANDLER": "core.api.errors.answer_error",
}

SPECTACULAR_SETTINGS: dict[str, Any] = {
    "TITLE": "Netzentgelt API",
    "VERSION": "1",
    "DESCRIPTION": (
        "Invoices, tariffs, master data and meter data for Austria's regulated network charges. Send your key as"
        " `Authorization: Api-Key <key>` or `Authorization: Bearer <key>`. Decimals are strings."
        " Messages follow `Accept-Language` (`en`, `de`)."
    ),
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "POSTPROCESSING_HOOKS": [],  # keeps choices inline, where the many fields named "kind" cannot collide
    "SERVE_INCLUDE_SCHEMA": False,
    "SERVE_AUTHENTICATION": [],
    "SWAGGER_UI_DIST": "SIDECAR",
    "SWAGGER_UI_FAVICON_HREF": "SIDECAR",
    "SWAGGER_UI_SETTINGS": {"deepLinking": True, "validatorUrl": None},
}
