"""Answers that a browser saves as files."""

import re

from fastapi import Response


def download(text: str, file_name: str, media_type: str) -> Response:
    safe_name = re.sub(r"[^A-Za-z0-9.-]", "_", file_name)
    headers = {"Content-Disposition": f'attachment; filename="{safe_name}"'}
    return Response(text, headers=headers, media_type=media_type)
