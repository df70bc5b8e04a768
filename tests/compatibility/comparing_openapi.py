"""Finds what in today's OpenAPI schema would break a client of an older one. Descriptions and examples are free."""

from dataclasses import dataclass
from math import inf

UPPER_LIMITS, LOWER_LIMITS = ("maximum", "maxLength", "maxItems"), ("minimum", "minLength", "minItems")


def broken_api(old, new):
    for path, operations in _inlined(old["paths"], old).items():
        current = _inlined(new["paths"].get(path, {}), new)
        for method, operation in operations.items():
            if method in current:
                yield from _broken_operation(operation, current[method], f"{method.upper()} {path}")
            else:
                yield f"{method.upper()} {path} is gone"


def _inlined(part, document):
    if isinstance(part, list):
        return [_inlined(each, document) for each in part]
    if not isinstance(part, dict):
        return part
    if "$ref" in part:
        return _inlined(document["components"]["schemas"][part["$ref"].rpartition("/")[2]], document)
    inlined = {key: _inlined(value, document) for key, value in part.items()}
    for wrapped in inlined.pop("allOf", ()):
        inlined = wrapped | inlined
    return inlined


def _broken_operation(old, new, where):
    if old.get("operationId") != new.get("operationId"):
        yield f"{where} has another operationId"
    if any(scheme not in new.get("security", ()) for scheme in old.get("security", ())):
        yield f"{where} has another authentication"
    yield from REQUEST.broken(_parameters_as_object(old), _parameters_as_object(new), f"{where} parameters")
    old_body, new_body = old.get("requestBody", {}), new.get("requestBody", {})
    if new_body.get("required") and not old_body.get("required"):
        yield f"{where} newly requires a body"
    yield from REQUEST.broken_content(old_body, new_body, f"{where} request")
    for status, response in old["responses"].items():
        if status in new["responses"]:
            yield from RESPONSE.broken_content(response, new["responses"][status], f"{where} {status}")
        else:
            yield f"{where} {status} is gone"


def _parameters_as_object(operation):
    named = {f"{each['in']}:{each['name']}": each for each in operation.get("parameters", ())}
    return {
        "properties": {name: each["schema"] for name, each in named.items()},
        "required": [name for name, each in named.items() if each.get("required")],
    }


@dataclass(frozen=True)
class Direction:
    """A request may become laxer, and a response stricter. Both may gain fields and codes."""

    is_request: bool

    def broken_content(self, old, new, where):
        for media_type, content in old.get("content", {}).items():
            if current := new.get("content", {}).get(media_type):
                yield from self.broken(content["schema"], current["schema"], where)
            else:
                yield f"{where} {media_type} is gone"

    def broken(self, old, new, where):
        yield from (f"{where} {fault}" for fault in (self._narrowed if self.is_request else self._widened)(old, new))
        if "oneOf" in old or "oneOf" in new:
            yield from self._broken_alternatives(old.get("oneOf", [old]), new.get("oneOf", [new]), where)
            return
        yield from (f"{where} has another {key}" for key in ("type", "format") if old.get(key) != new.get(key))
        if "enum" in new and (lost := [code for code in old.get("enum", ()) if code not in new["enum"]]):
            yield f"{where} has lost {lost}"
        for key in ("items", "additionalProperties"):
            if key in old:
                yield from self.broken(old[key], new.get(key, {}), f"{where}[]")
        yield from self._broken_fields(old, new, where)

    def _broken_alternatives(self, old, new, where):
        for was in old:
            yield from min((list(self.broken(was, now, where)) for now in new), key=len)
        if not self.is_request and len(new) > len(old):
            yield f"{where} has a new form"

    def _broken_fields(self, old, new, where):
        was, now = self._fields(old), self._fields(new)
        for name, field in was.items():
            if name in now:
                yield from self.broken(field, now[name], f"{where}.{name}")
            else:
                yield f"{where}.{name} is gone"
        required, requires = was.keys() & old.get("required", ()), now.keys() & new.get("required", ())
        if self.is_request:
            yield from (f"{where}.{name} is newly required" for name in sorted(requires - required))
        else:
            yield from (f"{where}.{name} is newly optional" for name in sorted(required - requires) if name in now)

    def _fields(self, schema):
        absent = "readOnly" if self.is_request else "writeOnly"
        return {name: field for name, field in schema.get("properties", {}).items() if not field.get(absent)}

    @staticmethod
    def _narrowed(old, new):
        if old.get("nullable") and not new.get("nullable"):
            yield "is no longer nullable"
        if "enum" in new and "enum" not in old:
            yield "is newly limited to codes"
        if "default" in old and old["default"] != new.get("default"):
            yield "has another default"
        if new.get("pattern") not in (None, old.get("pattern")):
            yield "has another pattern"
        yield from (f"has a lower {key}" for key in UPPER_LIMITS if new.get(key, inf) < old.get(key, inf))
        yield from (f"has a higher {key}" for key in LOWER_LIMITS if new.get(key, -inf) > old.get(key, -inf))

    @staticmethod
    def _widened(old, new):
        if new.get("nullable") and not old.get("nullable"):
            yield "is newly nullable"
        if "enum" in old and "enum" not in new:
            yield "has lost its codes"


REQUEST, RESPONSE = Direction(is_request=True), Direction(is_request=False)
