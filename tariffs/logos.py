"""An operator's logo: checked, made fit for PDF/A, and stored under the hash of its content."""

from hashlib import sha256
from io import BytesIO
from pathlib import PurePosixPath

from django.core.exceptions import ValidationError
from django.core.files import File
from django.utils.translation import gettext as _
from PIL import Image, ImageOps

from core.storage import NotStored, read_stored, store_whole

MOST_MEGABYTES = 5
MOST_MEGAPIXELS = 25
#: The 70 × 20 mm that a logo gets, at 400 dpi.
PIXELS = (1100, 315)


def store_logo(upload: "File[bytes]") -> str:
    jpeg = _as_jpeg(_opened(upload))
    try:
        return store_whole(f"logos/{sha256(jpeg).hexdigest()}.jpg", jpeg)
    except NotStored as error:
        raise ValidationError(_("The logo could not be stored. An administrator must check the storage.")) from error


def read_logo(name: str) -> bytes | None:
    """None if the file is gone or altered."""
    try:
        jpeg = read_stored(name)
    except OSError:
        return None
    return jpeg if PurePosixPath(name).name.startswith(sha256(jpeg).hexdigest()) else None


def _opened(upload: "File[bytes]") -> Image.Image:
    too_large = ValidationError(
        _("This picture is too large. Use one of at most %(megabytes)s MB and %(megapixels)s megapixels."),
        params={"megabytes": MOST_MEGABYTES, "megapixels": MOST_MEGAPIXELS},
    )
    if upload.size > MOST_MEGABYTES * 1024**2:
        raise too_large
    try:
        picture = Image.open(upload, formats=["PNG", "JPEG"])
        if picture.width * picture.height > MOST_MEGAPIXELS * 10**6:
            raise too_large
        upright = ImageOps.exif_transpose(picture)
        if upright.mode == "I;16":  # converting would clip its greys to white
            upright = upright.point(lambda grey: grey / 257)
        return upright.convert("RGBA")
    except Image.DecompressionBombError as error:
        raise too_large from error
    except (OSError, SyntaxError, ValueError) as error:
        raise ValidationError(_("This file is not a readable picture. Save the logo as PNG or JPEG.")) from error


def _as_jpeg(picture: Image.Image) -> bytes:
    """In RGB on white. A PDF takes a JPEG as it is, but would compress a PNG anew for every invoice."""
    picture.thumbnail(PIXELS, Image.Resampling.LANCZOS)
    sheet = Image.new("RGB", picture.size, "white")
    sheet.paste(picture, mask=picture)
    sheet.save(jpeg := BytesIO(), "JPEG", quality=92, subsampling=0, optimize=True)
    return jpeg.getvalue()
