"""Recognises EDI messages. They are not read, but named, with what to export instead."""

from __future__ import annotations

import re

from planner.intake.decide.diagnostics import Refusal

# For each standard: its name, how a file begins, and where it names the type of message.
_STANDARDS = (
    ("EDIFACT", r"(?:UNA.{6}\s*)?UN[BH]\W[\w-]+[^\w\s,;]", r"UNH\W[^+|*]*\W([A-Z]{6})"),
    ("X12", r"ISA\W\d\d\W|GS\*[A-Z]{2}\*|ST\*\d{3}\*", r"\bST\W(\d{3})\W"),
    ("VDA", r"(?:511|551|711)0[1-3][^,;\t\r\n]{30}", r"\A(\d{3})"),
    ("SAP IDoc", r"EDI_DC40|<\?xml.{0,400}<IDOC\b|<\w+>\s*<IDOC\b", r"(DELFOR|DELINS|DELJIT|DESADV|DELVRY)"),
)
_VDA_NUMBERS = {"511": "4905", "551": "4915", "711": "4913"}
_SHIPPING_NOTICES = ("DESADV", "DELVRY", "856", "4913")


def refuse_edi(file: str, text: str) -> None:
    """Raises Refusal if the text is the start of an EDI message."""
    text = text.lstrip()
    for standard, start, message_type in _STANDARDS:
        if re.match(start, text, re.DOTALL):
            kind = found[1] if (found := re.search(message_type, text)) else ""
            kind = _VDA_NUMBERS.get(kind, kind) if standard == "VDA" else kind
            what, sheet = ("open deliveries", "In transit") if kind in _SHIPPING_NOTICES else ("call-offs", "Demand")
            raise Refusal(
                f"{file} is an EDI message ({f'{standard} {kind}'.strip()}), which the planner does not read. Export "
                f"the {what} from your ERP or EDI system as an Excel or CSV file named {sheet}, with the columns part, "
                "date and quantity."
            )
