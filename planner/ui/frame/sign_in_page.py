"""The sign-in page: plain HTML that needs nothing else from the server."""

from __future__ import annotations

import html
from urllib.parse import quote

from starlette.responses import HTMLResponse

from planner.report.charts.palette import INK, PRIMARY
from planner.ui.frame.theme import ICON

_STYLES = f"""
body {{ margin: 0; background: #F1F4F8; color: {INK}; font: 15px/1.5 "Segoe UI", Helvetica, Arial, sans-serif; }}
main {{ box-sizing: border-box; width: min(26rem, 92vw); margin: 14vh auto 0; padding: 2rem; background: #fff;
  border: 1px solid #DCE3EB; border-radius: 0.75rem; }}
h1 {{ display: flex; gap: 0.7rem; align-items: center; margin: 0; font-size: 1.6rem; }}
svg {{ width: 2.2rem; }}
p {{ color: #64748B; }}
input, button {{ box-sizing: border-box; width: 100%; padding: 0.6rem 0.75rem; border-radius: 0.5rem; font: inherit; }}
input {{ margin: 0.3rem 0 1rem; border: 1px solid #94A3B8; outline-color: {PRIMARY}; }}
button {{ border: 0; background: {PRIMARY}; color: #fff; cursor: pointer; }}
[role=alert] {{ margin-bottom: 0; padding: 0.7rem 0.9rem; border-radius: 0.5rem; background: #FDECEC; color: #A61B1B; }}
"""
_HEADERS = {
    "Cache-Control": "no-store",
    "Content-Security-Policy": "default-src 'none'; style-src 'unsafe-inline'; img-src data:; frame-ancestors 'self'",
}


def sign_in_page(error: str = "", status: int = 200) -> HTMLResponse:
    """Its form posts to the address that was asked for."""
    alert = f'<p role="alert">{html.escape(error)}</p>' if error else ""
    page = f"""<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Sign in · Inbound Planner</title>
<link rel="icon" href="data:image/svg+xml,{quote(ICON)}">
<style>{_STYLES}</style>
<main>
<h1>{ICON}Inbound Planner</h1>
<p>Ask your administrator for the password.</p>
<form method="post">
<label for="password">Password</label>
<input id="password" name="password" type="password" autocomplete="current-password" required autofocus>
<button><span>Sign in</span></button>
</form>
{alert}
</main>
</html>"""
    return HTMLResponse(page, status, _HEADERS)
