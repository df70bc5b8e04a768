from io import BytesIO

from django.core.files.uploadedfile import SimpleUploadedFile
from PIL import Image, ImageDraw


def picture(colour="orange", *, size=(1400, 360), mode="RGBA", kind="PNG"):
    """An upload that shows an oval."""
    image = Image.new(mode, size)
    ImageDraw.Draw(image).ellipse((0, 0, *size), fill=colour)
    image.save(content := BytesIO(), kind)
    return SimpleUploadedFile("logo.png", content.getvalue())
