"""The logo, and the few styles that the theme in .streamlit/config.toml cannot set."""

from __future__ import annotations

from planner.report.charts.palette import ACCENT, INK, PRIMARY

_MARK = (
    f'<rect width="32" height="32" rx="7" fill="{PRIMARY}"/>'
    '<path d="M5 9h14v12H5zM20 13h4l3 4v4h-7z" fill="#fff"/>'
    f'<g fill="{ACCENT}" stroke="{PRIMARY}" stroke-width="1.2">'
    '<circle cx="10" cy="22" r="3"/><circle cx="22.500" cy="22" r="3"/></g>'
)
# Drawn here because Streamlit would fetch a Material page icon from Google.
ICON = f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 32 32">{_MARK}</svg>'
LOGO = (
    f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 190 32" width="190" height="32">{_MARK}'
    f'<text x="40" y="22" font-family="Segoe UI, Helvetica, Arial, sans-serif" font-size="17" font-weight="700" '
    f'textLength="136" lengthAdjust="spacingAndGlyphs" fill="{INK}">Inbound Planner</text></svg>'
)

STYLES = """<style>
[data-testid="stSidebarNav"], [data-testid="stLayoutWrapper"]:has(> .st-key-cookie) { display: none; }
[data-testid="stMainBlockContainer"] { max-width: 1400px; padding: 1.5rem 2.5rem 4rem; }
[data-testid="stHeader"] { background: transparent; pointer-events: none; }
[data-testid="stHeader"] button { pointer-events: auto; }
[data-testid="stMetricValue"] * { white-space: normal; overflow-wrap: anywhere; }
[class*="st-key-cards"] [data-testid="stMetric"] > div { padding-block: 0.6rem; }
.st-key-heading > :first-child, .st-key-warnings > :first-child { flex: 1 1 16rem; }
.st-key-heading h1 { padding-top: 0; }
/* The toolbar of these tables would cover the link above them. */
:is(.st-key-next_departures, .st-key-risks) [data-testid="stElementToolbar"] { display: none; }
@media (max-width: 1250px) { [class*="st-key-cards"] > * { flex: 1 1 30%; } }
@media (max-width: 640px) {
  [data-testid="stMainBlockContainer"] { padding: 3.5rem 0.75rem 3rem; }
  [data-testid="stHeader"] { background: white; }
  [data-testid="stMetricValue"] { font-size: 1.25rem; }
  [class*="st-key-cards"] > * { flex: 1 1 45%; }
}
.st-key-navigation [data-testid="stPageLink-NavLink"] { padding-block: 0.2rem; }
</style>"""
